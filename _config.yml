title: mimo-ee
author: the mimo-ee contributors
copyright: "2026"
only_build_toc_files: true
exclude_patterns:
  [.*, _build, benchmarks, dist, node_modules, results, src, tests, "**.ipynb_checkpoints",
   "notebooks/*.py"]

# papermill has run the notebooks by the time Sphinx sees them.
execute:
  execute_notebooks: "off"

parse:
  myst_enable_extensions: [amsmath, colon_fence, dollarmath]

sphinx:
  config:
    # Jupyter Book's own list, less sphinx_thebe, whose script raises an error on every page.
    extensions:
      - jupyter_book
      - myst_nb
      - sphinx.ext.autodoc
      - sphinx.ext.napoleon
      - sphinx-mathjax-offline
      - sphinx_book_theme
      - sphinx_comments
      - sphinx_copybutton
      - sphinx_design
      - sphinx_exercise
      - sphinx_external_toc
      - sphinx_proof
      - sphinx_togglebutton
      - sphinxcontrib.bibtex
    bibtex_bibfiles: [book/references.bib]
    html_theme_options:
      navbar_persistent: []
    autodoc_preserve_defaults: true
    autodoc_typehints: none
    html_css_files: [book.css]
    html_js_files: [folds.js, search.js]
    html_static_path: [book/_static]
    mathjax3_config:
      tex:
        macros:
          bm: ['\boldsymbol{#1}', 1]
    myst_heading_anchors: 3
    napoleon_use_ivar: true
    nb_code_prompt_hide: Hide the code
    nb_code_prompt_show: Show the code
    nb_merge_streams: true
    nb_render_markdown_format: myst
