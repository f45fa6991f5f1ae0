"""What colours mean. Each repeats what words say, so nothing is lost without them.

They are Rich styles in the terminal's own 16 colours. Where there are more, the app's themes give
each of those a shade that suits the background.
"""

KEEP = "cyan"
CANCEL = "red"
ORDER = "green"
GOOD = "green"
OVER = "bold red"
CAUTION = "yellow"
LEAD = "bold blue"
DIM = "dim"

ACTIONS = {"keep": KEEP, "cancel": CANCEL, "order": ORDER}
METRIC_ACTIONS = {"leave": KEEP, "shut down": CANCEL, "set": ORDER, "change": CAUTION}
CHANGES = {"added": ORDER, "dropped": CANCEL}
