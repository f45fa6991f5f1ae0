"""What the forms on the way to a run have in common."""

from textual import on
from textual.events import ScreenResume

from trunkline.core.columns import RULES
from trunkline.tui.app.screens.base import Page
from trunkline.tui.app.widgets.form import Form


class SettingsPage(Page):
    """Its `form` shows what the workspace holds, so two forms never disagree on a field."""

    form: Form

    def follow_form(self) -> None:
        """Bring the rest of the screen into line with the fields."""

    @on(ScreenResume)
    def _recall(self) -> None:
        self.form.recall(self.workspace.typed | self.workspace.rules_form)
        self.follow_form()

    @on(Form.Changed)
    def _keep(self, event: Form.Changed) -> None:
        if event.name in ("protection", *RULES):
            self.workspace.rules_form[event.name] = self.form.text(event.name)
        elif event.name in self.form.fields:
            self.workspace.type_setting(event.name, self.form.text(event.name))
        self.follow_form()
