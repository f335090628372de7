"""The six built-in processes, offered through the same hook as any plugin's."""

from sstf.base.hooks import hookimpl
from sstf.processes.arma import Arma
from sstf.processes.base import Process
from sstf.processes.noise import RandomWalk, WhiteNoise
from sstf.processes.structural import Structural
from sstf.processes.var import Var, Vecm


@hookimpl
def register_processes() -> list[type[Process]]:
    return [WhiteNoise, RandomWalk, Arma, Var, Vecm, Structural]
