title: mimo-ee
author: the mimo-ee contributors
copyright: "2026"
only_build_toc_files: true
exclude_patterns:
  [.*, _build, benchmarks, dist, results, src, tests, "**.ipynb_checkpoints", "notebooks/*.py"]

# papermill has run the notebooks by the time Sphinx sees them.
execute:
  execute_notebooks: "off"

parse:
  myst_enable_extensions: [amsmath, colon_fence, dollarmath]

launch_buttons:
  notebook_interface: ""
  colab_url: ""
  binderhub_url: ""

sphinx:
  extra_extensions: [sphinx.ext.autodoc, sphinx.ext.napoleon, sphinx-mathjax-offline]
  config:
    autodoc_typehints: none
    html_css_files: [book.css]
    html_static_path: [book/_static]
    myst_heading_anchors: 3
    napoleon_use_ivar: true
    nb_code_prompt_hide: Hide the code
    nb_code_prompt_show: Show the code
    nb_render_markdown_format: myst
