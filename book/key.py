"""Print the instructor's key to the homework, for each student's seed."""

from booktools.key import main

if __name__ == "__main__":
    main()
