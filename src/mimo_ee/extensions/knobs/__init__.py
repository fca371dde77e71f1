"""Selection, pilot length and power control under ZF, alone and together.

The chapter "Which knob matters?" explains them. Start reading at `designs`. Throughout, `s` is a
user's p/σ², which it uses for its pilot and on both links, and a `total` is the sum of them.
"""
