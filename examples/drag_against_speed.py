"""Where a train's drag comes from, and how it grows with speed."""

import aerotrain

train = aerotrain.load_train("tgv-pse")
result = aerotrain.estimate_drag(train)
print(result)
result.plot("drag.png")

windy = aerotrain.estimate_drag(train, speed_kmh=range(120, 271, 30), mean_wind_kmh=15)
print(windy)
windy.plot("drag-against-speed.png")
