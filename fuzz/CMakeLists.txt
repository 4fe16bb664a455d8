# One libFuzzer target for each parser.
