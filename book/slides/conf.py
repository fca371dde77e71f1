"""Sphinx's settings for the decks. booktools/slides.py fills in their templates first."""

extensions = ["myst_parser", "sphinx.ext.mathjax", "sphinx_revealjs"]
root_doc = "one_class"
myst_enable_extensions = ["amsmath", "attrs_block", "dollarmath"]
html_permalinks = False
mathjax_path = "mathjax/tex-chtml-full.js"
mathjax3_config = {
    "chtml": {"matchFontHeight": False},  # A hidden slide has no height to match.
    "options": {"enableMenu": False},  # Its other renderers are not shipped.
}

revealjs_html_theme = "revealjs-simple"
revealjs_static_path = ["static"]
revealjs_style_theme = "deck.css"
revealjs_script_files = ["deck.js"]
revealjs_script_plugins = [{"name": "RevealNotes", "src": "revealjs/plugin/notes/notes.js"}]
revealjs_script_conf = {
    "width": 1280,
    "height": 720,
    "margin": 0,
    "maxScale": 4,
    "center": False,
    "display": "flex",
    "controls": False,
    "hash": True,
    "navigationMode": "linear",
    "pdfMaxPagesPerSlide": 1,
    "pdfSeparateFragments": False,
    "slideNumber": "c",
    "transition": "none",
}
