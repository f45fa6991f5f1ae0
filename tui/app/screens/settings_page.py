"""What the forms on the way to a run have in common."""

from textual import on
from textual.app import ComposeResult
from textual.containers import VerticalScroll
from textual.events import DescendantFocus, ScreenResume
from textual.widgets import Label

from trunkline.tui.app.form_guide import GUIDE
from trunkline.tui.app.screens import rules
from trunkline.tui.app.screens.base import Page
from trunkline.tui.app.widgets.form import Form


class SettingsPage(Page):
    """Its `form` shows what the workspace holds, so two forms never disagree on a field."""

    form: Form

    def follow_form(self) -> None:
        """Bring the rest of the screen into line with the fields."""

    @on(ScreenResume)
    def _recall(self) -> None:
        if self.is_active:
            self.form.recall(self.workspace.typed | self.workspace.rules_form)
            self.catch_up()
            self.follow_form()

    @on(Form.Changed)
    def _keep(self, event: Form.Changed) -> None:
        if event.name in rules.NAMES:
            self.workspace.rules_form[event.name] = self.form.text(event.name)
        elif event.name in self.form.fields:
            self.workspace.type_setting(event.name, self.form.text(event.name))
        self.follow_form()


class GuidedPage(SettingsPage):
    """A long form under its summary. A tall screen also explains the group that has the focus."""

    def make_form(self) -> Form:
        """Its groups are among those of the guide."""
        raise NotImplementedError

    def body(self) -> ComposeResult:
        self.form, self._guide = self.make_form(), Label(id="guide", classes="panel muted")
        yield Label(id="summary")
        with VerticalScroll(can_focus=False):
            yield self.form
            yield Label(id="notes")
        yield self._guide

    @on(DescendantFocus)
    def _explain_group(self, event: DescendantFocus) -> None:
        for title, group in self.form.groups.items():
            if group in event.widget.ancestors:
                self._guide.border_title = title
                self._guide.update(GUIDE[title], layout=self._guide.display)
