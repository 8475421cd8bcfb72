import fs from 'node:fs'
import { uptime } from 'node:os'

/** Changes when the machine restarts. If it changes at other times too, that costs only a check. */
export function bootId(): string {
  try {
    return fs.readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim()
  } catch {
    return String(Math.round((Date.now() / 1000 - uptime()) / 10))
  }
}
