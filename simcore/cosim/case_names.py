"""What a federation's cases are called."""

MAIN = "main"  # the run that is no case


def case_title(name: str) -> str:
    return "The main run" if name == MAIN else name
