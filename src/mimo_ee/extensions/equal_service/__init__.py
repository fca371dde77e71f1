"""The best EE when every user must be served, under ZF with perfect CSI.

The chapter "The gain at equal service" derives it. Start reading at `column_generation`.
"""
