name: Set up
description: Provides Node, and keeps the tools that cargo builds from one run to the next.

runs:
    using: composite
    steps:
        - uses: actions/setup-node@v4
          with:
              node-version: 20
              cache: npm
        - uses: actions/cache@v4
          with:
              path: ~/.cache/bytelane
              key: tools-${{ runner.os }}-${{ hashFiles('aftman.toml', 'scripts/tools/readPin.ts') }}
              restore-keys: tools-${{ runner.os }}-
