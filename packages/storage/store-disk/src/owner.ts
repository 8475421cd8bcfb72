import { randomUUID } from 'node:crypto'
import fs from 'node:fs'
import { uptime } from 'node:os'
import { hasCode } from '@hashloom/interface'

function readProc(path: string): string | undefined {
  try {
    return fs.readFileSync(`/proc/${path}`, 'utf8')
  } catch {
    return undefined
  }
}

/** Changes when the machine restarts. If it changes at other times too, that costs only a check. */
export function bootId(): string {
  return readProc('sys/kernel/random/boot_id')?.trim() ?? String(Math.round((Date.now() / 1000 - uptime()) / 10))
}

/** On Linux, what tells a process from a later one with its id; elsewhere undefined. */
function birth(pid: number): string | undefined {
  const stat = readProc(`${pid}/stat`)
  if (stat === undefined) return undefined
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ')
  return fields[0] === 'Z' ? 'dead' : `${bootId()}+${fields[19]}`
}

/** The name under which one open repository holds leases and packs. */
export function newOwner(): string {
  return `${process.pid} ${birth(process.pid) ?? '-'} ${randomUUID().slice(0, 8)}`
}

/** In doubt it says yes, which only puts off collection. */
export function isAlive(owner: string): boolean {
  const [pid, born] = owner.split(' ')
  try {
    process.kill(Number(pid), 0)
  } catch (error) {
    if (hasCode(error, 'ESRCH')) return false
  }
  return born === '-' || (birth(Number(pid)) ?? born) === born
}
