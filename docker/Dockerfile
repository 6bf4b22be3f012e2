FROM python:3.11-slim AS build
COPY . /source
RUN python -m venv /opt/railcast \
 && /opt/railcast/bin/pip install --no-cache-dir --constraint /source/constraints.txt '/source[cosim]'

FROM python:3.11-slim
COPY --from=build /opt/railcast /opt/railcast
RUN useradd --uid 1000 --create-home railcast \
 && install --directory --owner railcast --mode 700 /data
ENV PATH=/opt/railcast/bin:$PATH RAILCAST_DATA=/data RAILCAST_CACHE=/home/railcast/cache
USER 1000
WORKDIR /home/railcast
# Compiles the engine now, so that no container has to.
RUN railcast example city city \
 && railcast run city --out out --deterministic \
 && rm -r city out
EXPOSE 8000
CMD ["railcast", "serve", "--host", "0.0.0.0"]
