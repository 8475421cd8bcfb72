// node level.mjs <directory> <writes.json>: LevelDB makes each write, [key, value] or [key], into small tables.
import { readFileSync } from 'node:fs'
import { ClassicLevel } from 'classic-level'

const [directory, file] = process.argv.slice(2)
const db = new ClassicLevel(directory, { writeBufferSize: 64 * 1024 })
for (const [key, value] of JSON.parse(readFileSync(file, 'utf8'))) {
  await (value === undefined ? db.del(key) : db.put(key, value))
}
await db.close()
