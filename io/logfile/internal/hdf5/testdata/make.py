"""Writes the test files of this package, and those of version 7.3 for package mat.

Run it in this folder, with h5py and hdf5storage installed; the latter needs NumPy 1.
All values are invented.
"""
import gzip
import os

import h5py
import hdf5storage
import numpy as np


def pack(name, folder="."):
    with open(name, "rb") as plain, open(f"{folder}/{name}.gz", "wb") as packed:
        packed.write(gzip.compress(plain.read(), mtime=0))
    os.remove(name)


def write(name, fill, **options):
    with h5py.File(name, "w", **options) as f:
        fill(f)
    pack(name)


def ramp(*shape):
    """Each element is its place in the order of storage, modulo 251."""
    return (np.arange(np.prod(shape)) % 251).astype("u1").reshape(shape)


def storage(f):
    def add(name, data, **options):
        f.create_dataset(name, data=data, track_times=False, **options)

    def low_level(name, prepare):
        plist = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
        prepare(plist)
        add(name, ramp(7, 5), dcpl=plist)

    add("contiguous", ramp(4, 3, 5))
    low_level("compact", lambda p: p.set_layout(h5py.h5d.COMPACT))
    low_level("implicit", lambda p: (p.set_chunk((2, 2)), p.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)))
    add("single", ramp(7, 5), chunks=(7, 5))
    add("single packed", ramp(7, 5).astype(">f8"), chunks=(7, 5), compression="gzip")
    add("fixed", ramp(7, 5).astype("i4"), chunks=(2, 3), maxshape=(9, 11), shuffle=True, compression="gzip", fletcher32=True)
    add("kept", ramp(70, 130), chunks=(40, 110), compression="gzip")
    add("fixed paged", ramp(1100), chunks=(1,))
    add("extensible", ramp(300, 2), chunks=(1, 2), maxshape=(None, 2), fletcher32=True)
    add("extensible last", ramp(3, 2, 40).astype("f2"), chunks=(2, 1, 7), maxshape=(3, 5, None), compression="gzip")
    add("tree", ramp(30, 20), chunks=(2, 1), maxshape=(None, None))
    add("tree packed", ramp(40, 30).astype(">u2"), chunks=(20, 30), maxshape=(None, None), shuffle=True, compression="lzf")


def sparse(f):
    """Far enough for the pages of an extensible array."""
    d = f.create_dataset("sparse", (200_000,), "i2", chunks=(1,), maxshape=(None,), fillvalue=-1)
    for at in (3, 140_000, 199_998):
        d[at] = at % 251
    f.create_dataset("unwritten", (3,), "i2", fillvalue=-1)


def crowded(f):
    for i in range(120):
        f.attrs[f"attribute{i}"] = i
        f[f"{'long name ' * 8}{i}"] = np.dtype("u1")
    f.attrs["huge"] = np.zeros(900)


def signals(f):
    f["time"] = [0, 500, 1000]
    f["time"].attrs["units"] = "ms"
    f["motor/speed"] = np.array([1, 2, 3], ">i2")
    f["motor/speed"].attrs["unit"] = np.bytes_("rpm")
    f["motor/on"] = [True, False, True]
    f["motor/state"] = np.array(["kühl", "warm", "kühl"], h5py.string_dtype())
    f["gear_type"] = h5py.enum_dtype({"P": 0, "D": 3}, "i1")
    f.create_dataset("motor/gear", data=[0, 3, 7], dtype=f["gear_type"])
    f["motor/xy"] = [[1, 2, 3], [4, 5, 6]]
    f["motor/xy"].attrs["columns"] = ["x [mm]", "y [mm]"]
    f["motor/loop"] = f["motor"]
    f["motor/alias"] = h5py.SoftLink("/time")
    f["motor/spectrum"] = [1j, 2j, 3j]
    f["labels"] = np.array([b"a", b"b", b"c", b"d", b"e"])
    row = [("t [s]", "f8"), ("count", "u8"), ("at", [("pos", "f4", (2,))]), ("tag", "S3")]
    f["table"] = np.array([(0, 1, ([1, 2],), b"ab"), (2, 5, ([3, 4],), b"abc")], row)
    f["wave/u"] = np.array([10, -99, 30, 40], "i2")
    f["wave/u"].attrs.update({"scale_factor": 0.5, "_FillValue": -99})
    f["wave/fast"] = [[1, 2], [3, 4], [5, 6], [7, 8]]
    f["wave/fast"].attrs.update({"dt_ms": np.float32(0.1), "t0": 1})
    f["wave"].attrs["Sample Rate"] = "2 Hz"


def pairs(f):
    f["a"], f["a_time"], f["b"], f["time_b"] = [1, 2], [0.0, 1.0], [3, 4], [0.0, 2.0]
    f["c"], f["t3"] = [5, 6], [0.0, 3.0]
    f["t3"].make_scale()
    f["c"].dims[0].attach_scale(f["t3"])


def neighbours(f):
    """Each group keeps something about its signal elsewhere than on the dataset."""
    for name in ("rate/a", "step/b", "nwb/data", "scope/c", "anywhere/e"):
        f[name] = np.array([1, 2], "i2")
    f["rate"].attrs.update({"sample_rate": 2, "sample_rate_unit": "kHz", "unit": "rpm"})
    f["step/b"].attrs.update({"dt": 2, "time_unit": "ms", "gain": 5})
    f["nwb/data"].attrs.update({"conversion": 0.5, "offset": 1, "unit": "V"})
    f["nwb/starting_time"] = 1.0
    f["nwb/starting_time"].attrs["rate"] = 4
    f["scope"].attrs.update({"XInc": 0.5, "XOrg": 1, "XUnits": "Second", "YInc": 2, "YOrg": -1, "YUnits": "Volt"})
    f["signals/d"], f["axes/time"] = [1, 2, 3], [0, 10, 30]
    f["axes"].attrs["time_units"] = "ms"
    f.create_group("metadata").attrs["fs"] = 10


for age, libver in (("old", "earliest"), ("new", "latest")):
    for fill in (storage, sparse, crowded, signals):
        write(f"{fill.__name__}-{age}.h5", fill, libver=libver)
write("signals-v2.h5", signals, libver=("v108", "v108"), userblock_size=1024)
write("pairs.h5", pairs, track_order=True)
write("neighbours.h5", neighbours, track_order=True)


def matlab(name, **variables):
    hdf5storage.savemat(name, variables, store_python_metadata=False, compress_size_threshold=1, truncate_existing=True)
    pack(name, "../../mat/testdata")


def structures(*rows, **fields):
    array = np.empty((1, len(rows)), [(field, object) for field in fields])
    for i, row in enumerate(rows):
        array[0, i] = row
    return array


t = np.array([[0.0], [0.5], [1.0]])
matlab("variables.mat", t=t.T, y=np.array([[1, 2], [3, 4], [5, 6]], "i2"), rows=np.array([[1.0, 2, 3], [4, 5, 6]]), none=np.zeros((0, 0)),
       motor={"on": np.array([True, False, True]), "name": "M1"}, state=np.array(["idle", "run", "idle"], object), z=t * 1j)
matlab("simulink.mat", out={"time": t, "signals": structures((t + 1, "speed [rpm]"), (t + 2, "torque"), values=0, label=0)})
