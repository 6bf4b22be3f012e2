from django.db import models


class Job(models.Model):
    """A call that is still to be made. The row goes once the call has returned."""

    work = models.CharField(max_length=200)  # the dotted name of a `Work`
    subject = models.BigIntegerField()
    details = models.JSONField(default=list)
    turn = models.BigIntegerField(db_index=True)
    attempts = models.PositiveSmallIntegerField(default=0)

    def __str__(self) -> str:
        return f"{self.work}{(self.subject, *self.details)}"
