"""Uses the Design page with the mouse, in the scenario's metres."""

from tests.map_views import ask, layers_of, on_screen

_SETTLED = '#design:not([data-state="loading"], [data-state="checking"])'


class Designer:
    def __init__(self, page, address):
        self.page = page
        page.set_viewport_size({"width": 1400, "height": 900})
        page.goto(address)
        self.checked()

    def checked(self):
        """Waits for the answer to the draft as it is, and gives the state that the page says."""
        self.page.wait_for_selector(_SETTLED)
        return self.page.locator("#design-status").text_content()

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def field(self, label):
        return self.page.locator("form[data-tool]:visible").get_by_label(label)

    def type(self, label, text):
        self.field(label).fill(text)
        self.field(label).press("Tab")

    def look_at(self, *points, around=120):
        ask(self.page, "(map, [points, around]) => map.fit(points, around)", [points, around])

    def click(self, *points):
        for point in points:
            self.page.mouse.click(*on_screen(self.page, *point))

    def drag(self, start, end):
        self.page.mouse.move(*on_screen(self.page, *start))
        self.page.mouse.down()
        self.page.mouse.move(*on_screen(self.page, *end), steps=3)
        self.page.mouse.up()

    def lay_track(self, *points):
        """Each point is clicked from close by, as a planner would."""
        self.press("Draw track")
        for point in points:
            self.look_at(point)
            self.click(point)
        self.page.keyboard.press("Escape")
        self.page.keyboard.press("Escape")
        self.look_at(*points)
        return self.checked()

    def stop(self, name):
        """The point of one of its platforms."""
        stops = ask(self.page, "(map) => map.plan.stops")
        return next((x, y) for x, y, _, own in stops if own == name)

    def layers(self):
        return layers_of(ask(self.page, "(map) => map.plan"))

    @property
    def steps(self):
        return self.page.locator("#design-steps b").all_text_contents()

    @property
    def edits(self):
        return self.page.evaluate("JSON.parse(document.querySelector('[name=edits]').value)")
