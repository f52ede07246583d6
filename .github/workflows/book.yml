name: Test and publish

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
      - run: bash .ci/run
      - run: make pdf
      - uses: actions/upload-pages-artifact@v3
        with:
          path: _build/html
      - uses: actions/upload-artifact@v4
        with:
          name: notebooks
          path: _build/html/_sources/chapters/*.ipynb
          if-no-files-found: error

  publish:
    if: github.event_name != 'pull_request' && github.ref == 'refs/heads/main'
    needs: test
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v4

  # Colab opens only notebooks that are in a repository. Its buttons lead to this branch, which
  # holds nothing else and is written afresh each time.
  colab:
    needs: publish
    runs-on: ubuntu-latest
    concurrency: colab
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
      - run: git switch --orphan colab-notebooks
      - uses: actions/download-artifact@v4
        with:
          name: notebooks
      - name: Push the notebooks, if _config.yml gives the repository's address
        run: |
          grep -q '%pip install' ./*.ipynb || exit 0
          git add --force ./*.ipynb
          git -c user.name=github-actions -c user.email=github-actions@users.noreply.github.com \
            commit --message "Write the notebooks of $GITHUB_SHA"
          git push --force origin colab-notebooks
