"""How the pressure change and the drag in a tunnel fall as its section grows."""

import pandas as pd

import aerotrain

train = aerotrain.load_train("tgv-pse")
passages = {
    area_m2: aerotrain.tunnel_passage(train, area_m2=area_m2, length_m=1500, speed_kmh=250)
    for area_m2 in (45, 60, 75, 90)
}
rows = [(area, p.tunnel_factor, p.greatest_change_Pa) for area, p in passages.items()]
print(pd.DataFrame(rows, columns=["area_m2", "tunnel_factor", "greatest_change_Pa"]).round(2))

figure = passages[60].plot()
figure.suptitle("The chosen section: 60 m²")
figure.savefig("tunnel.png")
