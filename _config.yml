title: The 2×2 Table
author: The epitools-book authors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", _build, course, dist, "**.ipynb_checkpoints"]

# Give the repository's address here, and every chapter gets buttons for Binder and Colab, and a
# notebook that installs the library.
repository:
  url: ""
  branch: main
launch_buttons:
  notebook_interface: jupyterlab
  binderhub_url: https://mybinder.org
  colab_url: https://colab.research.google.com

execute:
  # A page with {n} numbers in its prose runs in MyST-NB's inline mode, unless this is "off".
  execute_notebooks: force
  timeout: 300
  show_tb: true
  stderr_output: warn

parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath, linkify, substitution, tasklist]

bibtex_bibfiles: [appendices/references.bib]

sphinx:
  recursive_update: true
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx_exercise
    - epitools.book.extension
  config:
    language: en
    # A notebook that was saved in another Python environment runs in the book's.
    nb_kernel_rgx_aliases: {"conda-.*-py|python.*|.*env": python3}
    nb_merge_streams: true
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    mathjax_path: mathjax/tex-chtml.js
    mathjax3_config:
      # Typeset as the reader nears a formula, so that the explorers need not wait.
      loader: {load: [ui/lazy]}
      options: {enableMenu: false, lazyMargin: 1000px}
      chtml: {matchFontHeight: false, scale: 1.15}
    # A chapter's first use of a glossary term is linked to its definition, except in these phrases.
    glossary_unlinked:
      [risk, at odds, power key, power of ten, to the power, sensitivity analysis, veterinary association]
    numfig_format: {figure: "Figure %s"}
    math_numfig: true
    bibtex_reference_style: round
    bibtex_default_style: plain
    default_role: literal
    add_module_names: false
    autodoc_typehints: none
    autodoc_member_order: bysource
    toc_object_entries: false
    napoleon_use_param: false
    napoleon_use_rtype: false
    napoleon_attr_annotations: false
    napoleon_custom_sections: [Elsewhere, [Attributes, params_style]]
    html_theme_options:
      navbar_persistent: []
      # A shortcut of one key is set off by speech input. Ctrl+K still opens the search.
      enable_search_shortcuts: false
    html_context: {default_mode: auto}
    html_sidebars:
      "**": [navbar-logo.html, search-button-field.html, progress.html, sbt-sidebar-nav.html, book-pdf.html]
    togglebutton_open_on_print: false
    # The extension gives excerpts of its own, which also work in a page opened from a file.
    html_show_search_summary: false
    html_title: The 2×2 Table
