"""The physics, equations (1)–(42), in the paper's order."""

from mimo_ee.model import allocation, bounds, channel, efficiency, estimation, power, processing
from mimo_ee.model import system as system
from mimo_ee.model.originals import watch

watch(allocation, bounds, channel, efficiency, estimation, power, processing)
watch(channel.Cell, efficiency.Objective, system.System)
