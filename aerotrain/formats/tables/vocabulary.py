"""What railways call the columns, without their units. Case, accents and spaces do not matter.

The lists are model-written: English, then Polish, Czech, German, Dutch, French, Spanish, Italian,
Russian, Ukrainian, Chinese and Japanese.
"""

from itertools import product

_PLACE = (
    "position, chainage, kilometrage, mileage, location, km post, kilometre post, kilometer post, "
    "kilometraż, pikietaż, położenie, pozycja, staničení, poloha, Kilometrierung, Stationierung, "
    "Streckenkilometer, kilometrering, PK, point kilométrique, punto kilométrico, posición, "
    "progressiva, posizione, километраж, пикетаж, координата, кілометраж, 里程, キロ程, 位置"
)
_DISTANCE = (
    "distance, dist, droga, odległość, vzdálenost, dráha, Weg, Strecke, Entfernung, afstand, "
    "distancia, distanza, путь, расстояние, відстань, шлях, 距离, 距離"
)
_SPEED = (
    "speed, velocity, v, prędkość, rychlost, Geschwindigkeit, snelheid, vitesse, velocidad, "
    "velocità, скорость, швидкість, 速度"
)

OTHER_NAMES = {
    "position_m": _PLACE,
    "distance_m": _DISTANCE,
    "speed_kmh": _SPEED,
    "speed_limit_kmh": (
        "line speed, limit, max speed, maximum speed, permissible speed, permitted speed, vmax, "
        "speed restriction, PSR, MAS, track speed, design speed, maximum permissible speed, "
        "prędkość maksymalna, prędkość dopuszczalna, ograniczenie prędkości, traťová rychlost, "
        "Höchstgeschwindigkeit, zulässige Geschwindigkeit, Streckengeschwindigkeit, vzul, "
        "baanvaksnelheid, vitesse limite, vitesse maximale, velocidad máxima, velocità massima, "
        "ограничение скорости, допускаемая скорость, допустимая скорость, обмеження швидкості, "
        f"限速, 制限速度, 最高速度, {_SPEED}"
    ),
    "gradient_permille": (
        "gradient, grade, slope, incline, inclination, "
        "pochylenie, nachylenie, sklon, Neigung, Steigung, "
        "Längsneigung, helling, pente, déclivité, rampe, pendiente, rampa, pendenza, уклон, ухил, "
        "坡度, 勾配"
    ),
    "elevation_m": (
        "elevation, altitude, height, ele, rail level, wysokość, rzędna, výška, Höhe, hoogte, "
        "altitud, cota, quota, высота, отметка, висота, 高程, 标高, 標高"
    ),
    "radius_m": (
        "radius, curve radius, promień, promień łuku, poloměr, Bogenradius, Halbmesser, "
        "boogstraal, rayon, radio, raggio, радиус, радиус кривой, радіус, 半径, 曲线半径, 曲線半径"
    ),
    "stop": (
        "stops, stations, Haltepunkt, Betriebsstelle, "
        "station, station name, stop name, halt, stacja, przystanek, stanice, zastávka, Bahnhof, "
        "Haltestelle, gare, arrêt, estación, parada, stazione, fermata, станция, остановка, "
        "станція, зупинка, 车站, 站名, 駅, 駅名"
    ),
    "dwell_s": (
        "dwell, dwell time, postój, czas postoju, pobyt, Haltezeit, temps d'arrêt, sosta, стоянка, "
        "停站时间, 停車時間"
    ),
    "time_s": (
        "time, date time, elapsed time, UTC, czas, čas, Zeit, Uhrzeit, tijd, temps, heure, tiempo, "
        "hora, tempo, время, час, 时间, 時間, 時刻"
    ),
    "date": "data, Datum, fecha, дата, 日期, 日付",
    "force_kN": "force, siła, síla, Kraft, Zugkraft, effort, fuerza, forza, сила тяги, 牵引力",
}


def _ends(sides: str) -> str:
    """Each word alone, and before and after each word for a place."""
    places = "position, chainage, kilometrage, location, distance, point, station, PK, post"
    pairs = product(sides.split(","), places.split(","))
    return ",".join([sides, *(f"{side} {place},{place} {side}" for side, place in pairs)])


# In a route, these give the position too.
ROUTE_DISTANCES = f"cumulative distance, total distance, {_DISTANCE}"
ROUTE_PLACES = (
    f"{_ends('from, start, begin, beginning')}, od, początek, von, Anfang, Beginn, van, de, début, "
    f"desde, inicio, da, inizio, от, начало, від, 起点, 起点里程, 始点, "
    f"station, stationing, s, {ROUTE_DISTANCES}"
)
ROUTE_ENDS = (
    f"{_ends('to, end, finish')}, do, koniec, bis, Ende, tot, à, fin, hasta, fine, до, конец, "
    "终点, 终点里程, 終点"
)
ROUTE_LENGTHS = (
    "length, section length, segment length, grade length, gradient length, length of section, "
    "block length, link length, element length, curve length, tunnel length, "
    "długość, délka, Länge, Abschnittslänge, lengte, longueur, "
    "longitud, lunghezza, длина, длина элемента, довжина, 长度, 坡长, 延長"
)
# Words that add nothing to a heading of a route, as in "Block length".
FILLERS = "block, section, segment, element, link, track, line, route, average, avg, mean, of, the"
NAMES = "name, nazwa, název, naam, nom, nombre, nome, название, назва, 名称"
TOTALS = "total, sum, razem, suma, celkem, Summe, gesamt, totaal, totale, итого, всего, 合计, 合計"
