"""The name under which the notebooks of version 0.2 import `study.picture`."""

from mimo_ee.study.picture import draw_selection as draw_selection
