"""Prints lists and tables of bodies as NumPy and pandas do: python lists.py > lists.json."""

import io
import json

import numpy as np
import pandas as pd

numbers = np.array([[1.5, -2.0], [0.25, 3e-05], [-7.0, 10.0]])
names = ["Sun", "Alpha Centauri", "Earth"]
plain, titled = pd.DataFrame(numbers), pd.DataFrame(numbers, columns=["x", "y"])
named = pd.DataFrame(numbers, columns=["x", "y"], index=pd.Index(names, name="name"))
series = pd.Series(numbers.ravel(), name="mass")
bodies = pd.DataFrame({"name": names, "mass": [2, 0.5, 3e-05], "x": numbers[:, 0], "vx": numbers[:, 1]})


def saved(array: np.ndarray, header: str, delimiter: str) -> str:
    file = io.StringIO()
    np.savetxt(file, array, header=header, delimiter=delimiter, fmt="%.10e")
    return file.getvalue()


def forms(frame: pd.DataFrame) -> list[str]:
    return [
        str(frame),
        frame.to_csv(),
        frame.to_csv(sep=";", decimal=","),
        frame.to_csv(sep="\t", decimal=","),
        frame.to_csv(quoting=1, decimal=","),
    ]


lists = [form(array) for array in (numbers, numbers.ravel(), numbers.reshape(6, 1)) for form in (str, repr)]
lists += [repr(numbers.astype("float32")), repr(list(numbers.ravel())), repr(tuple(map(tuple, numbers.tolist())))]
lists += [json.dumps(numbers.tolist(), indent=2), json.dumps({"x": numbers.tolist()}), saved(numbers, "x y", " ")]
lists += [str(series), series.to_csv(), series.to_csv(index=False), str(series.to_frame())]
lists += [titled.to_csv(index=False), titled.to_string(index=False)] + forms(plain) + forms(titled) + forms(named)
tables = forms(bodies) + forms(bodies.set_index("name")) + [bodies.to_csv(index=False), bodies.to_string(index=False)]
tables += [saved(bodies[["mass", "x", "vx"]].to_numpy(), mark.join(["m", "x", "vx"]), mark) for mark in " ,"]
print(json.dumps({"lists": lists, "bodies": tables}, indent=1))
