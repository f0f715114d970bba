"""Solutions of the paper's equations that share nothing with the program. SI units."""
import math

YEAR = 365.25 * 86400
LENGTH, POROSITY, PERMEABILITY, DIFFUSION = 200, 0.15, 5e-20, 3e-9
LIQUID_VISCOSITY, GAS_VISCOSITY, WATER_DENSITY = 1e-3, 9e-6, 1e3
MOLAR_MASS = 2e-3
HENRY = 7.65e-6 * MOLAR_MASS
GAS_COMPRESSIBILITY = MOLAR_MASS / (8.314462618 * 303)
P_R, N, RESIDUAL_LIQUID = 2e6, 1.49, 0.4
RATE = 5.57e-6 / YEAR
OUTLET_PRESSURE = 1e6


def dissolved(x: float, years: float, euler_steps: int = 0) -> float:
    """The Fourier series of c_t = D c_xx with a flux at 0 and c(L) = 0, in kg/m³.

    With `euler_steps`, each mode decays as under implicit Euler, which leaves only the error in space.
    """
    total = LENGTH - x
    for mode in range(400):
        k = (mode + 0.5) * math.pi / LENGTH
        exponent = DIFFUSION * k * k * years * YEAR
        decay = (1 + exponent / euler_steps) ** -euler_steps if euler_steps else math.exp(-exponent)
        total -= 2 / (LENGTH * k * k) * math.cos(k * x) * decay
    return RATE / (POROSITY * DIFFUSION) * total


def effective_saturation(capillary_pressure: float) -> float:
    return math.pow(1 + math.pow(max(capillary_pressure, 0) / P_R, N), 1 / N - 1)


def liquid_saturation(capillary_pressure: float) -> float:
    return RESIDUAL_LIQUID + (1 - RESIDUAL_LIQUID) * effective_saturation(capillary_pressure)


def steady_slopes(liquid: float, gas: float) -> tuple[float, float]:
    """How both pressures rise towards the inlet when no water flows and all the hydrogen does.

    `gas` is the dissolved density over Henry's constant; a gas phase exists where it exceeds `liquid`.
    """
    m = 1 - 1 / N
    s = effective_saturation(gas - liquid)
    k_liquid = math.sqrt(s) * (1 - (1 - s ** (1 / m)) ** m) ** 2
    k_gas = math.sqrt(1 - s) * (1 - s ** (1 / m)) ** (2 * m)
    diffusive = POROSITY * liquid_saturation(gas - liquid) * DIFFUSION * HENRY
    gas_slope = RATE / (diffusive * (1 + HENRY * gas / WATER_DENSITY)
                        + GAS_COMPRESSIBILITY * gas * PERMEABILITY * k_gas / GAS_VISCOSITY)
    return diffusive * gas_slope * LIQUID_VISCOSITY / (WATER_DENSITY * PERMEABILITY * k_liquid), gas_slope


def steady_state(x: float) -> tuple[float, float]:
    """Gas saturation and liquid pressure, by the midpoint rule from the outlet."""
    steps = 4000
    h = (LENGTH - x) / steps
    liquid, gas = OUTLET_PRESSURE, 0.0
    for _ in range(steps):
        slopes = steady_slopes(liquid, gas)
        slopes = steady_slopes(liquid + h / 2 * slopes[0], gas + h / 2 * slopes[1])
        liquid, gas = liquid + h * slopes[0], gas + h * slopes[1]
    return 1 - liquid_saturation(gas - liquid), liquid


def closed_bar(liquid_pressure: float, gas_pressures: list[float]) -> tuple[float, float, float]:
    """Gas saturation and both pressures of the uniform state with the water and hydrogen of equal parts."""
    def content(saturation: float) -> float:
        return saturation * HENRY + (1 - saturation) * GAS_COMPRESSIBILITY

    saturations = [liquid_saturation(gas - liquid_pressure) for gas in gas_pressures]
    mean = sum(saturations) / len(saturations)
    gas = sum(content(s) * p for s, p in zip(saturations, gas_pressures)) / len(saturations) / content(mean)
    effective = (mean - RESIDUAL_LIQUID) / (1 - RESIDUAL_LIQUID)
    return 1 - mean, gas - P_R * math.pow(math.pow(effective, N / (1 - N)) - 1, 1 / N), gas
