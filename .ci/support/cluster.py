"""A real Slurm cluster of two nodes on loopback, with all its files in one folder and all its daemons children of this process."""
import contextlib
import getpass
import os
import shutil
import socket
import subprocess

from batches import wait_for

CONFIG = """\
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
AuthType=auth/munge
AuthInfo=socket={folder}/munge.sock
SlurmUser={user}
SlurmdUser={user}
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
MaxArraySize={array_limit}
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool/%n
SlurmctldPidFile={folder}/controller.pid
SlurmdPidFile={folder}/%n.pid
SlurmctldLogFile={folder}/controller.log
SlurmdLogFile={folder}/%n.log
NodeName=n1 NodeHostname={host} NodeAddr=127.0.0.1 Port={ports[1]} CPUs=1 RealMemory=1000
NodeName=n2 NodeHostname={host} NodeAddr=127.0.0.1 Port={ports[2]} CPUs=1 RealMemory=1000
PartitionName=test Nodes=ALL Default=YES State=UP
"""


def ask(*command):
    return subprocess.run(command, capture_output=True, text=True).stdout


def free_ports(count):
    with contextlib.ExitStack() as stack:
        return [stack.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1] for _ in range(count)]


@contextlib.contextmanager
def daemon(name, *arguments):
    program = shutil.which(name, path=os.environ["PATH"] + ":/usr/sbin")
    process = subprocess.Popen([program or name, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    try:
        yield
    finally:
        process.terminate()
        try:
            process.wait(15)
        except subprocess.TimeoutExpired:
            process.kill()


@contextlib.contextmanager
def cluster(folder, array_limit):
    """Starts the cluster and points SLURM_CONF at it. Afterwards its jobs are cancelled and its daemons stopped."""
    for name in ("state", "spool/n1", "spool/n2"):
        (folder / name).mkdir(parents=True)
    key = folder / "munge.key"
    key.write_bytes(os.urandom(128))
    key.chmod(0o600)
    config = folder / "slurm.conf"
    config.write_text(CONFIG.format(host=socket.gethostname().split(".")[0], ports=free_ports(3), folder=folder, user=getpass.getuser(), array_limit=array_limit))
    os.environ["SLURM_CONF"] = str(config)
    with contextlib.ExitStack() as stack:
        files = [f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "log", "seed")]
        stack.enter_context(daemon("munged", "--foreground", "--force", f"--socket={folder}/munge.sock", *files))
        wait_for((folder / "munge.sock").exists, "munged")
        stack.enter_context(daemon("slurmctld", "-D"))
        stack.enter_context(daemon("slurmd", "-D", "-N", "n1"))
        stack.enter_context(daemon("slurmd", "-D", "-N", "n2"))
        wait_for(lambda: ask("sinfo", "--noheader", "--Node", "--format=%t").split() == ["idle", "idle"], "two idle nodes")
        try:
            yield
        finally:
            ask("scancel", "--partition=test")
            wait_for(lambda: not ask("squeue", "--noheader"), "the jobs to end")
