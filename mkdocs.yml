site_name: DuQuad for Python
site_description: Convex quadratic programs, from MATLAB scripts to microcontrollers
site_dir: build/site
# So that the site opens from a folder, with no server and no network.
use_directory_urls: false
exclude_docs: "*.py"

theme:
  name: material
  font: false
  features: [navigation.sections, navigation.footer, content.code.copy]

extra_css: [site/style.css]
hooks: [docs/site/mathematics.py]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            # A compiled class hides its arguments from this check.
            docstring_options: {warn_unknown_params: false}
            docstring_section_style: list
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            merge_init_into_class: true
            separate_signature: true
            filters: ["!^_"]

markdown_extensions:
  - pymdownx.arithmatex: {generic: true}
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true}

validation:
  omitted_files: warn
  anchors: warn

nav:
  - Start: index.md
  - Tutorials:
      - Run and port a script: tutorials/old-script.md
      - A colleague's file: tutorials/colleague.md
      - A portfolio: tutorials/portfolio.md
      - A controller in C: tutorials/controller.md
  - Tasks:
      - Solve in Python: api.md
      - Run MATLAB scripts: scripts.md
      - Call DuQuad from MATLAB: matlab.md
      - Port to Python: migration.md
      - Open and save files: files.md
      - Compare answers: compare.md
      - Predictive control: mpc.md
      - Export C: embedded.md
      - CVXPY and clusters: integrations.md
  - Reference:
      - Python names: reference.md
      - Command line: cli.md
      - The toolbox's algorithms: toolbox.md
      - Performance: performance.md
      - Architecture: architecture.md
  - Theory:
      - How solve works: methods.md
      - The gradient route: gradient.md
      - The interior route: interior.md
      - Guaranteed budgets: certificates.md
      - Experiments: experiments.md
