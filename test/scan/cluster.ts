/** A Slurm cluster of one node, on the loopback interface, that lives in a temporary folder. */
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { hostname, userInfo } from 'node:os';
import { delimiter, join } from 'node:path';
import { scratch } from '../helpers.js';
import { text, until } from '../run/cases.js';

export const MAX_ARRAY_SIZE = 2;

function findProgram(name) {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];
  return folders.map((folder) => join(folder, name)).find(existsSync);
}

/** Why the cluster cannot be started here, if it cannot. */
export async function obstacle() {
  const missing = ['slurmctld', 'slurmd', 'sbatch'].find((name) => !findProgram(name));
  if (missing) return `${missing} is not installed`;
  // The daemons listen on the address of the machine's name, and take orders from anyone.
  const { address } = await lookup(hostname(), 4).catch(() => ({ address: 'unknown' }));
  return address.startsWith('127.') ? undefined : `${hostname()} is not a loopback address`;
}

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

async function configuration(folder) {
  const [controllerPort, nodePort] = await freePorts(2);
  const { address } = await lookup(hostname(), 4);
  const { username } = userInfo();
  return `
ClusterName=test
SlurmctldHost=${hostname().split('.')[0]}(${address})
SlurmctldPort=${controllerPort}
SlurmdPort=${nodePort}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=${username}
SlurmdUser=${username}
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/spool
SlurmctldPidFile=${folder}/slurmctld.pid
SlurmdPidFile=${folder}/slurmd.pid
SlurmctldLogFile=${folder}/slurmctld.log
SlurmdLogFile=${folder}/slurmd.log
SlurmdParameters=config_overrides
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerType=sched/builtin
SchedulerParameters=sched_interval=1,sched_min_interval=0,batch_sched_delay=0
MaxArraySize=${MAX_ARRAY_SIZE}
NodeName=node NodeAddr=${address} NodeHostname=${address} CPUs=2 RealMemory=4000
PartitionName=main Nodes=node Default=YES State=UP
PartitionName=other Nodes=node State=UP
PartitionName=closed Nodes=node State=DOWN
`;
}

export async function startCluster() {
  const folder = scratch();
  for (const name of ['state', 'spool']) mkdirSync(join(folder, name));
  writeFileSync(join(folder, 'slurm.conf'), await configuration(folder));
  // Nothing that points at a real cluster may reach the commands.
  const foreign = Object.keys(process.env).filter((name) => /^(SLURM|SBATCH|SQUEUE)_/.test(name));
  for (const name of foreign) Reflect.deleteProperty(process.env, name);
  const env = { ...process.env, SLURM_CONF: join(folder, 'slurm.conf') };
  const command = (name, ...args) => execFileSync(name, args, { env, encoding: 'utf8' }).trim();

  const launch = (name, ...args) =>
    spawn(findProgram(name), ['-D', ...args], { env, stdio: 'ignore' });
  const daemons = [launch('slurmctld'), launch('slurmd', '-N', 'node')];
  const exits = daemons.map((daemon) => once(daemon, 'exit'));
  process.on('exit', () => daemons.forEach((daemon) => daemon.kill('SIGKILL')));
  await until(() => {
    const dead = ['slurmctld', 'slurmd'].find((_, i) => daemons[i].exitCode !== null);
    if (dead) throw new Error(`${dead} stopped:\n${text(folder, `${dead}.log`)}`);
    return /idle/.test(spawnSync('sinfo', ['-h', '-o', '%T'], { env }).stdout);
  }, 100);

  const drained = () => until(() => command('squeue', '-h') === '', 200);
  return {
    env,
    command,
    drained,
    async stop() {
      command('scancel', '--me');
      await drained();
      for (const daemon of daemons) daemon.kill();
      await Promise.all(exits);
    },
  };
}
