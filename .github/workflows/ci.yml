name: CI

on:
    push:
        branches: [main]
        tags: ["v*"]
    pull_request:

permissions:
    contents: read

jobs:
    check:
        runs-on: ubuntu-latest
        steps:
            - uses: actions/checkout@v4
            - uses: ./.github/actions/set-up
            - run: .ci/run

    release:
        if: github.ref_type == 'tag'
        needs: check
        runs-on: ubuntu-latest
        permissions:
            contents: write
        steps:
            - uses: actions/checkout@v4
            - uses: ./.github/actions/set-up
            - run: npm run release -- "$GITHUB_REF_NAME"
            - run: gh release create "$GITHUB_REF_NAME" dist/release/* --generate-notes
              env:
                  GH_TOKEN: ${{ github.token }}
