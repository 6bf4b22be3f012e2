"""What every page of a finished run starts from: the run, the filters, and links that keep them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, wraps
from urllib.parse import urlencode

from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse, HttpResponseBase, QueryDict
from django.shortcuts import get_object_or_404, render
from django.urls import ResolverMatch, reverse
from django.views.decorators.http import require_safe

from railcast.accounts.models import user_of
from railcast.dashboards.filter_wording import coverage_in_words
from railcast.dashboards.filtered_results import kpis_of, losses_of
from railcast.dashboards.filters import FILTERS, Filters
from railcast.dashboards.questions import QUESTIONS, TITLES
from railcast.pages.tabs import tabs_from
from railcast.runs.access import run_for
from railcast.runs.models import DispatchLog, Run
from railcast.runs.plan import Plan
from railcast.runs.reading import Results
from railcast.runs.views import unfinished_page
from railcast.scenarios.models import Right
from simcore.charts.figure import line_colour
from simcore.charts.line_and_stop import direction_name
from simcore.kpis.directions import Direction
from simcore.kpis.losses import LegLoss, LineLoss
from simcore.kpis.scope import Scope, Selection
from simcore.results.day_totals import DayTotalsReport
from simcore.results.headline import KpiLookup
from simcore.results.losses import Losses


@dataclass(frozen=True)
class Dashboard:
    request: HttpRequest
    run: Run
    is_linked: bool = False
    usual_line: str = ""

    @cached_property
    def results(self) -> Results:
        return Results.of(self.run)

    @property
    def plan(self) -> Plan:
        return self.results.plan

    @cached_property
    def filters(self) -> Filters:
        return Filters(
            QueryDict() if self.run.is_expired else self.request.GET, self.plan, self.usual_line
        )

    @cached_property
    def selection(self) -> Selection:
        return self.filters.selection()

    @cached_property
    def scope(self) -> Scope:
        return self.plan.scope.narrowed(self.selection)

    @cached_property
    def kpis(self) -> KpiLookup:
        return kpis_of(self.results, self.selection)

    @cached_property
    def losses(self) -> Losses:
        return losses_of(self.results, self.selection)

    @property
    def totals(self) -> DayTotalsReport | None:
        return DayTotalsReport.of(self.kpis, self.losses.energy, self.plan.prices)

    @cached_property
    def covers(self) -> str:
        """The line, direction and hours that the figures are of, unless that is the whole run."""
        return coverage_in_words(self.plan, self.selection) if self.plan.has_trams else ""

    @property
    def later_visits(self) -> int:
        """How many visits come after a time filter that ends past 24:00, and so does not wrap."""
        period = self.selection.period
        is_later = self.plan.schedule.departures >= period.end
        return 0 if period.is_daily else int(is_later.sum())

    @property
    def source(self) -> str:
        """What a chart calls the run's times."""
        return "Observed" if self.run.is_observed else "Simulated"

    @property
    def can_edit(self) -> bool:
        scenario = self.run.version.scenario
        return not self.is_linked and scenario.allows(user_of(self.request), Right.EDIT)

    def on_one_line(self, line: str | None = None) -> "Dashboard":
        """This dashboard narrowed to a line: the filter's, or else `line`, or else the first."""
        lines = self.plan.schedule.line_names
        return replace(self, usual_line=self.selection.line or line or lines[0])

    def directions(self, most: int) -> list[Direction]:
        """The `most` busiest directions that have visits within the filters."""
        directions = self.scope.directions
        numbers = sorted(set(directions.of_visit[self.scope.counted].tolist()))
        return [directions.all[number] for number in numbers[:most]]

    def number_of(self, direction: Direction) -> int:
        return [each.first_call for each in self.scope.directions.all].index(direction.first_call)

    def direction_title(self, direction: Direction) -> str:
        """The direction's name, with its number of trips within the filters."""
        of_trip = self.scope.directions.of_visit[self.scope.schedule.first_visits]
        trips = int((of_trip == self.number_of(direction)).sum())
        return direction_name(self.plan.outline, direction, trips)

    def colour(self, line: str) -> str:
        return line_colour(line, self.plan.schedule.line_names)

    def names(self, stops: list[str]) -> list[str]:
        return [self.plan.outline.name(stop) for stop in stops]

    def link(self, page: str, **changes: object) -> str:
        return self.address(page) + self._query(changes)

    def watch(self, stop: str, **changes: object) -> str:
        """The link to a stop in the replay, or nothing if the run has no motion."""
        has_motion = not (self.run.is_observed or self.run.is_expired)
        return self.link("replay", stop=stop, **changes) if has_motion else ""

    def row_of(self, loss: LegLoss | LineLoss) -> str:
        """The id of a stretch's row in a table of lost time."""
        stops = self.plan.schedule.stop_names
        before = "start" if loss.before is None else stops.index(loss.before)
        return f"stretch-{before}-{stops.index(loss.stop)}"

    def address(self, page: str) -> str:
        if page not in self._addresses:
            namespace = "shared" if self.is_linked else "run"
            self._addresses[page] = reverse(f"{namespace}:{page}", kwargs=self._route.kwargs)
        return self._addresses[page]

    def page(self, template: str, **context: object) -> HttpResponse:
        shown = self._route.url_name or ""
        links = self._page_links(shown)
        shared = {
            "board": self,
            "run": self.run,
            "scenario": self.run.version.scenario,
            "tabs": tabs_from(QUESTIONS, links, shown),
            "page_links": links,
            "page_title": TITLES.get(shown, "Run"),
            "is_filtered": any(self.request.GET.get(name) for name in FILTERS),
            # For the templates that are shared with report.html:
            "trust": self.run.trust,
            "outline": self.plan.outline,
            "schedule": self.plan.schedule,
            "colour_of": self.colour,
            "link_to": self.link,
            "download": lambda name: self.address("downloads") + name,
            "assumptions_link": self.address("assumptions"),
            "findings_link": self._findings_link(),
        }
        return render(self.request, f"dashboards/{template}.html", shared | context)

    def nothing_selected(self) -> HttpResponse:
        return self.page("empty")

    def _findings_link(self) -> str:
        is_of_use = self.run.trust.reasons and not self.is_linked
        return self.run.version.findings_url if is_of_use else ""

    def _page_links(self, shown: str) -> dict[str, str]:
        """The pages that have something to show of this run, and the open one."""
        run, has_trams = self.run, self.plan.has_trams
        offered = {
            "passengers": run.passengers,
            "roads": run.has_roads or not has_trams,
            "replay": has_trams and not run.is_observed,
            "dispatching": DispatchLog.objects.filter(run=run).exists(),
            # A read-only link shows one run and no more.
            "side-by-side": has_trams and not (self.is_linked or run.is_observed),
            "assumptions": run.footing and run.footing.is_typical,
            "downloads": True,
        }
        elsewhere = {"side-by-side": reverse("side-by-side", args=[run.id])}
        query = self._query({}) if has_trams else ""
        return {
            name: (elsewhere.get(name) or self.address(name)) + query
            for name in TITLES
            if name == shown or offered.get(name, has_trams)
        }

    @property
    def _route(self) -> ResolverMatch:
        assert self.request.resolver_match
        return self.request.resolver_match

    def _query(self, changes: dict[str, object]) -> str:
        values = self._kept | changes
        query = urlencode({key: value for key, value in values.items() if value not in (None, "")})
        return f"?{query}" if query else ""

    @cached_property
    def _kept(self) -> dict[str, object]:
        return {name: self.filters.data.get(name) for name in FILTERS}

    @cached_property
    def _addresses(self) -> dict[str, str]:
        return {}


def dashboard_view(
    view: Callable[[Dashboard], HttpResponseBase],
) -> Callable[..., HttpResponseBase]:
    """Makes a view that serves both the run's own address and its read-only links."""

    @login_not_required
    @require_safe
    @wraps(view)
    def of_run(request: HttpRequest, run_id: int = 0, secret: str = "") -> HttpResponseBase:
        if secret:
            run = get_object_or_404(Run.objects.listed(), links__secret=secret)
        elif request.user.is_authenticated:
            run = run_for(request, run_id)
        else:
            return redirect_to_login(request.get_full_path())
        if run.status != Run.Status.DONE:
            return unfinished_page(request, run)
        return view(Dashboard(request, run, is_linked=bool(secret)))

    return of_run


def of_trams(view: Callable[[Dashboard], HttpResponseBase]) -> Callable[..., HttpResponseBase]:
    """A `dashboard_view` that shows an empty state if the run has only roads."""

    @wraps(view)
    def if_any(board: Dashboard) -> HttpResponseBase:
        return view(board) if board.plan.has_trams else board.page("no_trams")

    return dashboard_view(if_any)


def of_stop_visits(
    view: Callable[[Dashboard], HttpResponseBase],
) -> Callable[..., HttpResponseBase]:
    """An `of_trams` view that shows an empty state once the stop visits have expired."""

    @wraps(view)
    def unless_expired(board: Dashboard) -> HttpResponseBase:
        return board.page("expired") if board.run.is_expired else view(board)

    return of_trams(unless_expired)
