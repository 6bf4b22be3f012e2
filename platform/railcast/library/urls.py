from django.urls import URLPattern, URLResolver, include, path

from railcast.library import (
    account,
    columns,
    design,
    drawing,
    files,
    listing,
    managing,
    mending,
    rows,
    scenario,
    settings_page,
    stop_picking,
    what_if,
)
from railcast.scenarios.exporting import NETWORK_FILES
from simcore.examples import EXAMPLES

_OF_A_VERSION = [
    path("", scenario.scenario, name="version"),
    path("status/", scenario.status, name="version-status"),
    path("run/", scenario.start, name="start-run"),
    path("copy/", managing.copy, name="copy"),
    path("restore/", managing.restore, name="restore"),
    path("export.zip", managing.export, name="export"),
    *(path(name, managing.export_network, {"name": name}, name) for name in NETWORK_FILES),
    path("settings/", settings_page.settings, name="settings"),
    path("settings/days/", settings_page.service_days, name="service-days"),
    path("stops/", stop_picking.pick_stop, name="pick-stop"),
    path("stops/accept/", mending.accept_stops, name="accept-stops"),
    path("gaps/close/", mending.close_gap, name="close-gap"),
    path("layers/leave-out/", mending.leave_out_layer, name="leave-out-layer"),
    path("tables/new/", rows.start_table, name="start-table"),
    path("drawing/", drawing.drawing, name="drawing"),
    path("what-if/", what_if.what_if, name="what-if"),
    path("design/", design.design, name="design"),
    path("design/board.json", design.board, name="design-board"),
    path("design/check/", design.check, name="design-check"),
    path("design/variant/", design.make_variant, name="design-variant"),
    path("design/edits/", design.add_edits, name="design-edits"),
    path("policy/variant/", what_if.compare_policy, name="compare-policy"),
    path("variant/", what_if.make_variant, name="make-variant"),
    path("edits/<int:place>/remove/", what_if.remove_edit, name="remove-edit"),
    path("compare/", what_if.compare, name="compare"),
    path("variants/sweep/", what_if.compare_variants, name="compare-variants"),
    path("sweep/", what_if.sweep, name="start-sweep"),
]
_OF_A_SCENARIO: list[URLPattern | URLResolver] = [
    path("", scenario.scenario, name="scenario"),
    path("versions/", managing.history, name="history"),
    path("versions/<int:number>/", include(_OF_A_VERSION)),
    path("edits/", what_if.add_edit, name="add-edit"),
    path("details/", managing.details, name="details"),
    path("describe/", managing.describe, name="describe"),
    path("share/", managing.share, name="share"),
    path("links/<int:link_id>/revoke/", managing.revoke_link, name="revoke-scenario-link"),
    path("reports/<int:assessment_id>/remove/", managing.remove_address, name="remove-address"),
    path("archive/", managing.archive, name="archive"),
    path("delete/", managing.delete, name="delete-scenario"),
    path("files/", files.replace, name="replace-files"),
    path("files/remove/", files.remove_doubted, name="remove-files"),
    path("files/<int:file_id>/", rows.view_file, name="file"),
    path("files/<int:file_id>/columns/", columns.columns, name="columns"),
    path("files/<int:file_id>/download/", files.download_file, name="download-file"),
    path("files/<int:file_id>/remove/", files.remove, name="remove-file"),
]
urlpatterns = [
    path("", listing.library, name="library"),
    path("scenarios/new/", listing.upload, name="upload"),
    path("scenarios/templates.zip", listing.templates, name="templates"),
    *(
        path(f"scenarios/examples/{name}.zip", listing.example, {"name": name}, f"example-{name}")
        for name in EXAMPLES
    ),
    path("scenarios/<int:scenario_id>/", include(_OF_A_SCENARIO)),
    path("account/", account.account, name="account"),
    path("account/tokens/", account.make_token, name="make-token"),
    path("account/tokens/<int:token_id>/revoke/", account.revoke_token, name="revoke-token"),
]
