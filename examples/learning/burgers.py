"""The paper's Burgers PINN: u_t + u u_x = ν u_xx on [0,1]², periodic in x, from u = -sin(πx).

The paper gives no ν, network or points, so these are ours: ν = 0.01/π, 3 × 32 tanh units, and
1,024 points inside. Each method tries up to six settings on a tenth of the budget; the best goes on.
"""

import argparse
import math
import time
from typing import Any, Callable

import torch

from export import contact
from tuning import Setting, grid, ranked, spell

VISCOSITY = 0.01 / math.pi
Factory = Callable[..., Any]


class Pinn(torch.nn.Module):
    def __init__(self) -> None:
        super().__init__()
        torch.manual_seed(1)
        sizes = [2, 32, 32, 32, 1]
        self.layers = torch.nn.ModuleList(torch.nn.Linear(m, n) for m, n in zip(sizes, sizes[1:]))
        for layer in self.layers:
            torch.nn.init.xavier_normal_(layer.weight)
        self.inside = torch.rand(1024, 2)
        line = torch.linspace(0, 1, 128)
        zero, one = torch.zeros(128), torch.ones(128)
        self.edges = torch.cat([torch.stack(pair, 1) for pair in [(line, zero), (zero, line), (one, line)]])

    def forward(self, points: torch.Tensor) -> torch.Tensor:
        values = 2 * points - 1
        for layer in self.layers[:-1]:
            values = torch.tanh(layer(values))
        return self.layers[-1](values)[:, 0]

    def residual(self) -> torch.Tensor:
        """Carry the derivatives forward through the layers, which is faster than nested autograd."""
        u = 2 * self.inside - 1
        ux, ut, uxx = torch.tensor([[2.0, 0]]), torch.tensor([[0, 2.0]]), torch.zeros(1, 2)
        for i, layer in enumerate(self.layers):
            u, ux, ut, uxx = layer(u), ux @ layer.weight.T, ut @ layer.weight.T, uxx @ layer.weight.T
            if i < len(self.layers) - 1:
                u = torch.tanh(u)
                slope = 1 - u * u
                ux, ut, uxx = slope * ux, slope * ut, slope * (uxx - 2 * u * ux * ux)
        return ut + u * ux - VISCOSITY * uxx

    def loss(self) -> torch.Tensor:
        start, left, right = self(self.edges).split(128)
        initial = start + torch.sin(math.pi * self.edges[:128, 0])
        return self.residual().square().mean() + initial.square().mean() + (left - right).square().mean()


def true_solution(cells: int = 1024, rows: int = 20) -> tuple[torch.Tensor, torch.Tensor]:
    """Solve the equation by central differences and explicit steps. Return points and values."""
    x = torch.arange(cells, dtype=torch.float64) / cells
    u, steps = -torch.sin(math.pi * x), cells**2 // 1000
    points, values = [], []
    for row in range(1, rows + 1):
        for _ in range(steps):
            ahead, behind = u.roll(-1), u.roll(1)
            u = u + (VISCOSITY * cells**2 * (ahead - 2 * u + behind) - cells * (ahead**2 - behind**2) / 4) / (rows * steps)
        points.append(torch.stack([x, torch.full_like(x, row / rows)], 1))
        values.append(u)
    return torch.cat(points).float(), torch.cat(values).float()


def train(factory: Factory, setting: Setting, budget: int) -> tuple[Pinn, list[float]]:
    """Return the network and the loss at each gradient."""
    model = Pinn()
    optimizer = factory(model.parameters(), **setting)
    losses: list[float] = []

    def closure() -> torch.Tensor:
        optimizer.zero_grad()
        loss = model.loss()
        loss.backward()
        losses.append(loss.item() if torch.isfinite(loss) else math.inf)
        return loss

    while len(losses) < budget and math.inf not in losses[-1:]:
        optimizer.step(closure)
    return model, losses


def methods() -> dict[str, tuple[Factory, list[Setting]]]:
    nesterov, leapfrog = contact("--method", "c-sgd-nag"), contact("--method", "c-sgd-lf", "--network")
    optim: Any = torch.optim
    return {
        "c-sgd-nag": (nesterov, grid(lr=[0.05, 0.07], r=[2, 3, 6])),
        "c-sgd-lf": (leapfrog, grid(lr=[0.04, 0.06], gamma=[0.03, 0.06, 0.1])),
        "adam": (optim.Adam, grid(lr=[3e-4, 1e-3, 2e-3, 5e-3, 1e-2, 2e-2])),
        "adamw": (optim.AdamW, grid(lr=[3e-4, 1e-3, 2e-3, 5e-3, 1e-2, 2e-2])),
        "sgd": (optim.SGD, grid(lr=[3e-3, 1e-2, 3e-2], momentum=[0.9, 0.99])),
        "l-bfgs": (lambda params, lr: optim.LBFGS(params, lr, history_size=20, line_search_fn="strong_wolfe"), grid(lr=[0.25, 0.5, 1])),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gradients", type=int, default=20_000, help="the leapfrog takes two for each step, and gets twice as many")
    parser.add_argument("--method", action="append", help="run only this method; may be repeated")
    arguments = parser.parse_args()
    torch.set_num_threads(1)  # the matrices are too small for more
    table = methods()
    if unknown := set(arguments.method or []) - set(table):
        parser.error(f"unknown method {unknown.pop()}; choose from {', '.join(table)}")
    points, truth = true_solution()
    print("| method | setting | best loss | final loss | relative L² error | seconds |\n" + "| --- " * 6 + "|")
    for name in arguments.method or table:
        factory, settings = table[name]
        budget = arguments.gradients * (2 if name == "c-sgd-lf" else 1)
        # A setting that wins the screening may still blow up later, and then the next is taken.
        for setting in ranked(settings, lambda setting: min(train(factory, setting, max(1, budget // 10))[1][-50:])):
            start = time.time()
            model, losses = train(factory, setting, budget)
            if losses[-1] < math.inf:
                break
        error = (model(points) - truth).norm() / truth.norm()
        print(f"| {name} | {spell(setting)} | {min(losses):.1e} | {losses[-1]:.1e} | {error:.1e} | {time.time() - start:.0f} |", flush=True)


if __name__ == "__main__":
    main()
