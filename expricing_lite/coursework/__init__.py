"""Problem sets for nbgrader: `course` writes them, a student runs `check`, and a teacher `mark`."""
