"""Print the key to the homework for each student's seed, or mark a folder of hand-ins."""

from booktools.marking import main

if __name__ == "__main__":
    main()
