"""The benchmark's netlists: one of each kind of circuit, and large ones of any size."""

from pathlib import Path

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"

INVERTER = """\
.model nch nmos level=1 vto=0.45 kp=180u gamma=0.35 phi=0.7 lambda=0.08 cgso=0.25n cgdo=0.25n
.model pch pmos level=1 vto=-0.45 kp=60u gamma=0.35 phi=0.7 lambda=0.08 cgso=0.25n cgdo=0.25n
.subckt inverter in out vdd
mp out in vdd vdd pch w=3u l=0.5u
mn out in 0 0 nch w=1u l=0.5u
cl out 0 30f
.ends
"""


def deck(title: str, cards: list[str], probe: str, step: float, steps: int) -> str:
    """Both simulators get the same longest step."""
    ending = [f".save {probe}", f".tran {step:g} {step * steps:g} 0 {step:g}", ".end", ""]
    return "\n".join([f"* {title}", *cards, *ending])


def example(name: str, probe: str, step: float, steps: int) -> str:
    lines = (EXAMPLES / name).read_text().splitlines()[1:]
    cards = [line for line in lines if not line.startswith((".save", ".tran", ".meas", ".end")) or line == ".ends"]
    return deck(name, cards, probe, step, steps)


def inverter_chain(stages: int, steps: int = 2000) -> str:
    cards = [INVERTER, "vdd vdd 0 1.8", "vin n0 0 pulse(0 1.8 0.1n 0.2n 0.2n 1.5n 3.4n)"]
    cards += [f"x{k} n{k} n{k + 1} vdd inverter" for k in range(stages)]
    return deck("inverter chain", cards, "v(n8)", 5e-12, steps)


def rc_line(sections: int) -> str:
    cards = ["vin n0 0 sin(0 1 500k)"]
    for k in range(sections):
        cards += [f"r{k} n{k} n{k + 1} 220", f"c{k} n{k + 1} 0 2p"]
    return deck("RC line", cards, f"v(n{sections})", 2e-10, 10_000)


def rc_mesh(side: int, steps: int = 1000) -> str:
    cards = ["vin in 0 1", "rin in n0_0 100"]
    for x in range(side):
        for y in range(side):
            cards.append(f"c{x}_{y} n{x}_{y} 0 1p")
            cards += [f"rx{x}_{y} n{x}_{y} n{x - 1}_{y} 1k"] if x else []
            cards += [f"ry{x}_{y} n{x}_{y} n{x}_{y - 1} 1k"] if y else []
    return deck("RC mesh", cards, f"v(n{side // 2}_{side // 2})", 1e-11, steps)


def voltage_doubler() -> str:
    cards = [".model d d is=4n n=1.8 rs=0.3 cjo=20p m=0.35 tt=50n", "vin in 0 sin(0 8 2k)", "rs in a 10",
             "c1 a b 2.2u", "d1 0 b d", "d2 b out d", "c2 out 0 4.7u", "rl out 0 4.7k"]
    return deck("voltage doubler", cards, "v(out)", 2.5e-7, 20_000)


def op_amp() -> str:
    cards = [".model n npn is=2f bf=180 vaf=90 ikf=30m rb=120 re=1.5 rc=25 cje=1.2p cjc=0.6p tf=0.35n tr=8n",
             ".model p pnp is=2f bf=70 vaf=45 ikf=8m rb=180 re=1.5 rc=40 cje=1.2p cjc=0.8p tf=0.7n tr=25n",
             "vp vp 0 10", "vn vn 0 -10", "vin in 0 sin(0 0.1 10k)", "rref ref vn 150k", "qref ref ref vp p",
             "qtail tail ref vp p", "qa a fb tail p", "qb b in tail p", "qc a a vn n", "qd b a vn n",
             "qgain low b vn n", "qload high ref vp p", "qbias1 high high mid n", "qbias2 low low mid p",
             "qup vp high up n", "qdown vn low down p", "rup up out 33", "rdown down out 33", "cm b low 22p",
             "rf out fb 8.2k", "rg fb 0 2k", "rl out 0 10k", "cl out 0 150p"]
    return deck("bipolar op-amp", cards, "v(out)", 1e-8, 10_000)


def kinds() -> dict[str, str]:
    return {"RC line, 100 sections": rc_line(100),
            "diode voltage doubler": voltage_doubler(),
            "bipolar op-amp, 12 transistors": op_amp(),
            "CMOS ring, 3 stages": example("clock.cir", "v(out)", 5e-12, 20_000),
            "latched comparator": example("comparator.cir", "v(outp) v(outn)", 2e-13, 10_000),
            "inverter chain, 500 stages": inverter_chain(500)}
