"""Filters and tags for every template."""

import secrets
from collections.abc import Iterable
from datetime import datetime

from django import template
from django.conf import settings
from django.template.defaulttags import CsrfTokenNode
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from railcast.pages.repeats import FORM_KEY
from simcore.charts.figure import Json
from simcore.charts.labels import LABELS, duration, long_estimate
from simcore.clock import format_clock
from simcore.findings import counted
from simcore.kpis.estimates import Estimate
from simcore.results.passenger_wording import DEMAND_SOURCES
from simcore.results.templating import MAP_SCRIPTS, render_embedded, render_macro
from simcore.results.trust.verdict import Trust

register = template.Library()
register.filter("counted", counted)
register.filter("duration", duration)
register.filter("demand_origin", lambda source: DEMAND_SOURCES[source])
register.filter("as_trust", Trust.from_dict)


@register.simple_tag(takes_context=True)
def csrf_token(context: template.Context) -> SafeString:
    """Takes the place of Django's, so that no form lacks the key by which a repeat is known."""
    token, key = CsrfTokenNode().render(context), secrets.token_urlsafe(16)
    return format_html('{}<input type="hidden" name="{}" value="{}">', token, FORM_KEY, key)


@register.filter
def clock(seconds: float) -> str:
    return format_clock(seconds)[:-3]


@register.filter
def clock_seconds(seconds: float) -> str:
    return format_clock(seconds)


@register.filter
def moment(when: datetime) -> SafeString:
    """The browser rewrites it in the reader's time zone."""
    return format_html(
        '<time datetime="{}">{}</time>', when.isoformat(), f"{when:%d %b %Y, %H:%M %Z}"
    )


@register.filter
def estimate(value: Estimate | None, kpi: str = "delay_mean") -> SafeString:
    mean, half_width = value or (None, None)
    label = LABELS[kpi]
    return _with_interval(label.value(mean), label.interval(half_width))


@register.filter("long_estimate")
def long_time(seconds: Estimate) -> SafeString:
    return _with_interval(*long_estimate(seconds))


@register.filter
def count_estimate(value: Estimate) -> SafeString:
    interval = LABELS["delay_mean"].interval(value[1])
    return _with_interval(f"{value[0]:,.0f}", interval)


def _with_interval(value: str, interval: str) -> SafeString:
    return format_html("{} <small>{}</small>" if interval else "{}", value, interval)


@register.filter
def kpi_title(kpi: str) -> str:
    return LABELS[kpi].title


@register.filter
def trust_badge(trust: Trust) -> SafeString:
    return mark_safe(render_macro("trust_badge", trust))


@register.simple_block_tag(takes_context=True)
def opening(
    context: template.Context, content: SafeString, trust: Trust, keeps_answer: bool = False
) -> SafeString:
    """A result's heading with its trust. An unsound one opens with its cause instead."""
    findings = context.get("findings_link", "")
    return mark_safe(render_macro("opening", trust, content, keeps_answer, findings))


@register.simple_tag
def chart(figure: Json, description: str, kind: str = "") -> SafeString:
    return mark_safe(render_macro("chart", figure, description, kind))


@register.simple_tag
def map_scripts() -> tuple[str, ...]:
    return MAP_SCRIPTS


@register.simple_tag
def map_tiles() -> str:
    address, credit = settings.RAILCAST_TILES_URL, settings.RAILCAST_TILES_CREDIT
    tag = '<meta name="map-tiles" content="{}" data-credit="{}">'
    return format_html(tag, address, credit) if address else ""


@register.simple_tag
def kpi_select(label: str, kpis: Iterable[str], chosen: str) -> SafeString:
    return mark_safe(render_macro("kpi_select", "kpi", label, kpis, chosen))


@register.simple_tag(takes_context=True)
def result(context: template.Context, name: str, **more: object) -> SafeString:
    """Renders a template of `simcore.results`, with this page's variables and the `more`."""
    variables = {str(key): value for key, value in context.flatten().items()}
    return mark_safe(render_embedded(name, variables | more))


@register.simple_block_tag(takes_context=True)
def slot(context: template.Context, content: SafeString, name: str) -> str:
    """Keeps its content for the slot of this name in the `{% result %}` that follows."""
    context["slots"] = {**(context.get("slots") or {}), name: content}
    return ""
