"""Reads and uses the first map of a page, in the scenario's metres."""

DRAWING = ".chart:not(.js-plotly-plot, .rail-map)"  # a chart or a map that is not drawn yet


def ask(page, question, argument=None):
    """What a script's function of the map, and of the argument, gives once the map is painted."""
    page.locator(".rail-map").first.scroll_into_view_if_needed()
    return page.evaluate(
        f"""async (argument) => {{
          await new Promise(requestAnimationFrame);
          return ({question})(RailMap.of(document.body), argument);
        }}""",
        argument,
    )


def on_screen(page, x, y=0, down=0):
    """Where the mouse has to be for a point, or for so many pixels below it."""
    left, top = ask(page, "(map, point) => map.toClient(point)", [x, y])
    return left, top + down


def west_and_east(page):
    return ask(page, "(map) => [0, map.view.width].map((x) => map.fromPixel([x, 0])[0])")


def layers_of(plan):
    """Those in the legend, by name."""
    return {layer["name"]: layer for layer in plan["layers"] if "name" in layer}
