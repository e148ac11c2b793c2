from kplexbench.cli import main

main()
