"""Checks the exported optimizers that standard input lists, and the examples that use them."""

import copy
import json
import pathlib
import pickle
import sys
import tempfile

import numpy
import torch

import burgers
import resnet


def wood(a, b):
    (x1, x2), (x3, x4) = a, b
    return (100 * (x1**2 - x2) ** 2 + (x1 - 1) ** 2 + (x3 - 1) ** 2 + 90 * (x3**2 - x4) ** 2
            + 10.1 * ((x2 - 1) ** 2 + (x4 - 1) ** 2) + 19.8 * (x2 - 1) * (x4 - 1))


def start(module, values=([-3, -1], [-3, -1]), dtype=torch.float64):
    a, b = (torch.tensor(v, dtype=dtype, requires_grad=True) for v in values)
    unused = torch.ones(1, requires_grad=True)
    return a, b, module["Contact"]([{"params": [a, unused]}, {"params": [b]}])


def advance(module, a, b, optimizer, steps):
    def closure():
        optimizer.zero_grad()
        loss = wood(a, b)
        loss.backward()
        return loss

    for _ in range(steps):
        if module["needs_closure"]():
            optimizer.step(closure)
        else:
            closure()
            optimizer.step()
    return a.tolist() + b.tolist()


for run in json.load(sys.stdin):
    module = {}
    exec(run["Module"], module)
    a, b, optimizer = start(module)
    half = advance(module, a, b, optimizer, 15)
    saved = copy.deepcopy(optimizer.state_dict())
    end = advance(module, a, b, optimizer, 15)
    assert numpy.allclose(end, run["X"], rtol=0, atol=1e-10), (run["Name"], end, run["X"])
    a, b, optimizer = start(module, (half[:2], half[2:]))
    optimizer.load_state_dict(saved)
    assert advance(module, a, b, optimizer, 15) == end, run["Name"]

    a, b, optimizer = start(module, dtype=torch.float32)
    schedule = torch.optim.lr_scheduler.LambdaLR(optimizer, lambda k: float(k < 1))
    first = advance(module, a, b, optimizer, 1)
    schedule.step()
    assert "transfer" in run["Name"] or advance(module, a, b, optimizer, 2) == first, run["Name"]

pixels = (numpy.arange(2 * 3072) % 251).astype(numpy.uint8).reshape(2, 3072)
for name, content in {
    "data_batch_1.bin": bytes([7]) + pixels[0].tobytes() + bytes([3]) + pixels[1].tobytes(),
    "data_batch_1": pickle.dumps({b"labels": [7, 3], b"data": pixels}),
}.items():
    with tempfile.TemporaryDirectory() as folder:
        pathlib.Path(folder, name).write_bytes(content)
        images, labels = resnet.read(pathlib.Path(folder), "train")
    assert labels.tolist() == [7, 3] and images[1, 2, 5, 9] == (3072 + 2 * 1024 + 5 * 32 + 9) % 251, name
assert len(resnet.accuracies("c-adam-adaptive", {"lr": 0.03}, 0, (images, labels), (images, labels), 2, 1)) == 1

model = burgers.Pinn()
points = model.inside.clone().requires_grad_()
u = model(points)
ux, ut = torch.autograd.grad(u.sum(), points, create_graph=True)[0].T
uxx = torch.autograd.grad(ux.sum(), points)[0][:, 0]
assert torch.allclose(model.residual()[:, 0], ut + u * ux - burgers.VISCOSITY * uxx, atol=1e-5)

# Hyperparameters are checked, and a scheduler that cycles the momentum sets the damping.
for wrong in [{"beta2": 1.5}, {"epsilon": -1}]:
    try:
        resnet.contact("--method", "c-adam", "--network")([torch.zeros(1, requires_grad=True)], **wrong)
        raise AssertionError(f"{wrong} is accepted")
    except ValueError as error:
        assert next(iter(wrong)) in str(error)
weight = torch.ones(1, requires_grad=True)
cycled = resnet.contact("--method", "c-sgd", "--network")([weight])
schedule = torch.optim.lr_scheduler.OneCycleLR(cycled, 0.3, total_steps=200)
for _ in range(199):
    cycled.zero_grad()
    weight.square().sum().backward()
    cycled.step()
    schedule.step()
assert abs(weight.item()) < 0.01
