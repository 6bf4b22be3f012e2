"""Template tags, by which pages of every layer show the next step without importing it."""

from django import template

from railcast.accounts.models import user_of
from railcast.guidance.standing import Standing
from railcast.guidance.steps import Step, after_figures, next_step
from railcast.scenarios.models import Version

register = template.Library()


@register.inclusion_tag("guidance/standing.html", takes_context=True)
def standing_of(context: template.Context, version: Version) -> dict[str, object]:
    standing = Standing(version, user_of(context["request"]))
    return {"standing": standing, "step": next_step(standing), "version": version}


@register.simple_tag(takes_context=True)
def step_after(
    context: template.Context, version: Version, *, figures: bool = False
) -> Step | None:
    """What follows a result of this version. `figures` are a run's, or those of observed days."""
    request = context["request"]
    if request.headers.get("HX-Target") == "results":  # a filter swaps only what lies below
        return None
    standing = Standing(version.scenario.newest, user_of(request))
    is_checking = request.resolver_match.url_name == "side-by-side"
    step = after_figures(standing) if figures and not is_checking else next_step(standing)
    return step if step and step.url != request.path else None
