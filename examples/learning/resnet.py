"""ResNet-18 under contact Adam and three baselines, on CIFAR-10 or Fashion-MNIST from a folder.

The defaults are the paper's protocol: CIFAR-10, 200 epochs and three seeds. It gives no more, so the
batch of 128, the crops and flips, the cosine schedule and the step sizes are ours.
"""

import argparse
import gzip
import pathlib
import pickle
from typing import Any

import numpy
import torch
from torch import nn

from export import contact

Data = tuple[torch.Tensor, torch.Tensor]


def read_cifar(folder: pathlib.Path, part: str) -> Data:
    """Read the binary version if it is there, and else the Python one, which is a pickle and must be trusted."""
    pattern = "data_batch_?" if part == "train" else "test_batch"
    rows = [numpy.fromfile(path, numpy.uint8).reshape(-1, 3073) for path in sorted(folder.rglob(pattern + ".bin"))]
    for path in [] if rows else sorted(folder.rglob(pattern)):
        batch = pickle.loads(path.read_bytes(), encoding="bytes")
        rows.append(numpy.column_stack([numpy.array(batch[b"labels"], numpy.uint8), batch[b"data"]]))
    if not rows:
        raise FileNotFoundError(f"{folder} holds no {pattern} of CIFAR-10, and no Fashion-MNIST")
    table = torch.from_numpy(numpy.concatenate(rows))
    return table[:, 1:].reshape(-1, 3, 32, 32), table[:, 0].long()


def read(folder: pathlib.Path, part: str) -> Data:
    prefix = "train" if part == "train" else "t10k"
    if not (folder / f"{prefix}-images-idx3-ubyte.gz").exists():
        return read_cifar(folder, part)

    def content(name: str, header: int) -> torch.Tensor:
        return torch.frombuffer(bytearray(gzip.decompress((folder / name).read_bytes())[header:]), dtype=torch.uint8)

    return content(f"{prefix}-images-idx3-ubyte.gz", 16).reshape(-1, 1, 28, 28), content(f"{prefix}-labels-idx1-ubyte.gz", 8).long()


def convolution(before: int, after: int, size: int, stride: int) -> nn.Module:
    return nn.Sequential(nn.Conv2d(before, after, size, stride, size // 2, bias=False), nn.BatchNorm2d(after))


class Block(nn.Module):
    def __init__(self, before: int, after: int) -> None:
        super().__init__()
        stride = after // before
        self.main = nn.Sequential(convolution(before, after, 3, stride), nn.ReLU(), convolution(after, after, 3, 1))
        self.shortcut = convolution(before, after, 1, stride) if stride > 1 else nn.Identity()

    def forward(self, x: torch.Tensor) -> torch.Tensor:
        return torch.relu(self.main(x) + self.shortcut(x))


def resnet18(channels: int, width: int) -> nn.Module:
    widths = [width * factor for factor in (1, 1, 1, 2, 2, 4, 4, 8, 8)]
    blocks = [Block(before, after) for before, after in zip(widths, widths[1:])]
    head = [nn.AdaptiveAvgPool2d(1), nn.Flatten(), nn.Linear(8 * width, 10)]
    return nn.Sequential(convolution(channels, width, 3, 1), nn.ReLU(), *blocks, *head)


def augment(images: torch.Tensor) -> torch.Tensor:
    size, margin = images.shape[-1], 4 if images.shape[1] == 3 else 2
    padded = nn.functional.pad(images, [margin] * 4)
    corners = torch.randint(2 * margin + 1, (len(images), 2)).tolist()
    crops = torch.stack([image[:, top:top + size, left:left + size] for image, (top, left) in zip(padded, corners)])
    return torch.where(torch.rand(len(images), 1, 1, 1) < 0.5, crops.flip(3), crops)


def accuracies(factory: Any, train: Data, test: Data, width: int, epochs: int) -> list[float]:
    device = "cuda" if torch.cuda.is_available() else "cpu"
    model = resnet18(train[0].shape[1], width).to(device)
    optimizer = factory(model.parameters())
    schedule = torch.optim.lr_scheduler.CosineAnnealingLR(optimizer, epochs * -(-len(train[1]) // 128))

    def predict(images: torch.Tensor) -> torch.Tensor:
        return model(images.to(device) / 64 - 2)

    results = []
    for _ in range(epochs):
        model.train()
        for batch in torch.randperm(len(train[1])).split(128):
            optimizer.zero_grad()
            nn.functional.cross_entropy(predict(augment(train[0][batch])), train[1][batch].to(device)).backward()
            optimizer.step()
            schedule.step()
        model.eval()
        with torch.no_grad():
            guesses = torch.cat([predict(images).argmax(1).cpu() for images in test[0].split(500)])
        results.append(100 * (guesses == test[1]).float().mean().item())
    return results


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=pathlib.Path)
    for name, default in {"epochs": 200, "seeds": 3, "width": 64, "images": 60_000}.items():
        parser.add_argument("--" + name, type=int, default=default)
    arguments = parser.parse_args()
    try:
        (images, labels), test = read(arguments.folder, "train"), read(arguments.folder, "test")
    except (OSError, ValueError) as error:
        parser.error(str(error))
    train = images[:arguments.images], labels[:arguments.images]
    optim: Any = torch.optim
    horizon = arguments.epochs * len(train[1]) // 128 + 1
    scheduled = contact("--method", "c-adam-scheduled", "--param", f"horizon={horizon}")
    adaptive = contact("--method", "c-adam-adaptive")
    factories = {
        "c-adam-scheduled": lambda params: scheduled(params, 0.03, weight_decay=5e-4),
        "c-adam-adaptive": lambda params: adaptive(params, 0.03, floor=4, weight_decay=5e-4),
        "adam": lambda params: optim.Adam(params, 3e-3, weight_decay=5e-4),
        "adamw": lambda params: optim.AdamW(params, 3e-3, weight_decay=0.05),
        "sgd": lambda params: optim.SGD(params, 0.1, momentum=0.9, weight_decay=5e-4),
    }
    print("| method | best test accuracy | final |\n| --- | --- | --- |")
    for name, factory in factories.items():
        runs = []
        for seed in range(arguments.seeds):
            torch.manual_seed(seed)
            runs.append(accuracies(factory, train, test, arguments.width, arguments.epochs))
        print(f"| {name} | {numpy.mean([max(run) for run in runs]):.1f}% | {numpy.mean([run[-1] for run in runs]):.1f}% |", flush=True)


if __name__ == "__main__":
    main()
