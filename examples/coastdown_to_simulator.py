"""Fit a Davis set to coast-down logs, and hand the measured train to SUMO."""

import pandas as pd

import aerotrain

logs = [
    pd.read_csv(aerotrain.copy_example(name, "logs", overwrite=True).path, comment="#")
    for name in ("coastdown-out", "coastdown-back")
]
fit = aerotrain.fit_coastdown(logs, mass_t=407, rotating_mass_factor=1.04)
print(fit)
fit.plot("coastdown.png")

measured = aerotrain.load_train("tgv-pse").changed({"davis": fit.davis.to_dict()})
print(aerotrain.export_train(measured, to="sumo", out="measured.xml"))
