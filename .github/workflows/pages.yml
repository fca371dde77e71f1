name: Publish the book
on:
  push:
    branches: [main]
  workflow_dispatch:
permissions:
  contents: write
  pages: write
  id-token: write
concurrency:
  group: pages
jobs:
  publish:
    runs-on: ubuntu-latest
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      # The headline figures come from book/published, so the quick preset is enough.
      - run: make book test-book
      - name: Put the class pack on the branch that Colab and Binder open
        run: |
          export GIT_INDEX_FILE="$RUNNER_TEMP/class-pack-index"
          git --work-tree=_build/launch add --all --force
          commit=$(git -c user.name="$GITHUB_ACTOR" -c user.email="$GITHUB_ACTOR@users.noreply.github.com" \
            commit-tree "$(git write-tree)" -m "The class pack of $GITHUB_SHA")
          git push --force origin "$commit:refs/heads/class-pack"
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html
      - id: deploy
        uses: actions/deploy-pages@v5
