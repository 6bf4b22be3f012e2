from django import forms
from django.http import QueryDict

from railcast.runs.forms import CountForm
from simcore.cosim.case_names import case_title
from simcore.cosim.plan import Plan


class CosimulationForm(CountForm):
    field_order = ("cases", "replications", "seed")

    def __init__(self, data: QueryDict | None, plan: Plan) -> None:
        rules, cases = plan.federation, list(enumerate(case_title(c.name) for c in plan.cases))
        initial = {"replications": rules.replications, "seed": rules.seed}
        super().__init__(data, initial=initial | {"cases": list(range(len(cases)))})
        self.fields["cases"] = forms.TypedMultipleChoiceField(
            choices=cases,
            coerce=int,
            widget=forms.CheckboxSelectMultiple,
            error_messages={"required": "Choose at least one case."},
        )
        self.fields["replications"].help_text = "Of each case. From 2 on, effects get intervals."
        self.order_fields(self.field_order)
