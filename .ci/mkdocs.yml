# The manual as a site: mkdocs build --strict -f .ci/mkdocs.yml writes it to build/site.
site_name: align
docs_dir: ../docs
site_dir: ../build/site
use_directory_urls: false  # so that the pages also open straight from the disk
exclude_docs: |
  *.py
  __pycache__/
theme:
  name: readthedocs
  highlightjs: false  # it would be fetched from another site
extra_css: [site.css]
markdown_extensions:
  - pymdownx.superfences:
      preserve_tabs: true  # so that the columns of TSV and VCF line up
validation:
  anchors: warn
  omitted_files: warn
  unrecognized_links: warn
nav:
  - Start:
      - index.md
      - install.md
      - tour.md
      - migrating.md
  - How to:
      - how-to/check-a-clone.md
      - how-to/list-variants.md
      - how-to/list-amino-acid-changes.md
      - how-to/draw-a-tree.md
      - how-to/compare-two-genomes.md
      - how-to/find-primer-sites.md
      - how-to/search-proteins.md
      - how-to/map-a-transcript.md
      - how-to/find-a-gene.md
      - how-to/map-reads.md
      - how-to/find-repeats.md
      - how-to/align-codons.md
      - how-to/fit-a-gap-cost.md
      - gap-costs.md
      - confidence.md
      - pipelines.md
      - python.md
  - Reference:
      - options.md
      - input.md
      - scoring.md
      - output.md
      - views.md
      - placement.md
      - clones.md
      - mutations.md
      - genomes.md
      - significance.md
      - coding.md
      - api.md
      - limits.md
      - glossary.md
  - Background:
      - method.md
      - The methods in detail:
          - methods/vector-gotoh.md
          - methods/strands.md
          - methods/short-pairs.md
          - methods/long-pairs.md
          - methods/bound-and-prune.md
          - methods/introns.md
          - methods/codons.md
          - methods/reads.md
          - methods/hits.md
          - methods/circles.md
          - methods/genomes.md
          - methods/chance.md
          - methods/evalues.md
          - methods/sums.md
      - performance.md
  - Contributing:
      - development.md
