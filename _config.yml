title: "Meeting Uncertain Threats with Feedback: an executable companion"
author: the wtalib contributors
copyright: "2026"

only_build_toc_files: true
exclude_patterns: [".*", "**/.*", dist, executed, tests, wtalib, book/slides, book/wtabook]

# This section is for a plain `jupyter-book build .`. `wtalib book` runs the notebooks
# itself. Either way, wtalib's extension fails the build on a crash or a failed claim.
execute:
  execute_notebooks: auto
  timeout: -1
  run_in_temp: true

# Set the URL, and every notebook page gains a Binder button.
repository:
  url: ""
  branch: main
launch_buttons:
  notebook_interface: jupyterlab
  binderhub_url: https://mybinder.org
  colab_url: ""

parse:
  myst_enable_extensions: [attrs_inline, colon_fence, deflist, dollarmath]

bibtex_bibfiles: [book/references.bib]

latex:
  latex_engine: xelatex
  use_jupyterbook_latex: false
  latex_documents:
    targetname: wtalib.tex

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx.ext.viewcode
    - sphinx-mathjax-offline
    - sphinx_exercise
    - wtabook.sphinx.extension
    - wtabook.sphinx.practice
    - wtabook.sphinx.printing
  recursive_update: true
  config:
    language: en
    html_static_path: [book/_static]
    html_css_files: [wtalib.css, lesson.css, boxes/boxes.css]
    html_js_files: [page.js, boxes/kept.js, boxes/box.js, boxes/answers-file.js]
    # "Try it" boxes load Pyodide from its public CDN. To serve a copy of your own:
    # wtalib_pyodide: https://example.org/pyodide/
    copybutton_prompt_text: '>>> |\.\.\. '
    copybutton_prompt_is_regexp: true
    copybutton_selector: div.highlight pre
    html_show_search_summary: false  # a summary cannot be fetched from file://
    html_theme_options:
      navbar_persistent: []  # or the menu button is dead at phone width
    myst_heading_anchors: 3
    myst_dmath_double_inline: true
    nb_render_markdown_format: myst
    bibtex_reference_style: author_year
    bibtex_default_style: plain
    autodoc_typehints: none
    autodoc_member_order: bysource
    napoleon_use_param: false
    napoleon_use_rtype: false
    napoleon_use_ivar: true
    nitpick_ignore_regex: [["py:class", "Fraction|array|number"]]  # types in words
    latex_use_xindy: false
    latex_domain_indices: false
    latex_toplevel_sectioning: chapter
    latex_elements:
      papersize: a4paper
      extraclassoptions: openany,oneside
      fncychap: ""
      printindex: ""
      tableofcontents: \renewcommand{\contentsname}{Contents}\sphinxtableofcontents
      fvset: \fvset{fontsize=\footnotesize}
      preamble: |
        % Pages, figures and tables carry the paper's numbers, not LaTeX's.
        \usepackage[labelformat=empty]{caption}
        \setcounter{secnumdepth}{-1}
        \titleformat{\chapter}{\LARGE\sffamily\bfseries\raggedright}{}{0pt}{}
        \titlespacing*{\chapter}{0pt}{0pt}{18pt}
        \newenvironment{sphinxclassfigure-caption}{\par\nopagebreak\small\itshape}{\par}
        % A box's title is not left alone at the foot of a page, nor is a heading above it.
        \makeatletter
        \AddToHook{env/sphinxadmonition/before}{\if@nobreak\else\Needspace{8\baselineskip}\fi}
        \AddToHook{env/sphinxadmonition/after}{\global\@nobreakfalse}
        \makeatother
        \setcounter{tocdepth}{0}
        \newcommand{\DUrolebadge}[1]{{\sffamily\footnotesize[#1]}}
        \newenvironment{sphinxclassverdict}{\par\small}{\par}
        \newenvironment{references}[1]
          {\def\chapter*##1{\par}\begin{thebibliography}{#1}}{\end{thebibliography}}
