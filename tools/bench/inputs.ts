import { appendFileSync, cpSync, existsSync, mkdirSync, realpathSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { peerNode } from '../peers/install.ts'
import { seededBytes } from '../testing/random.ts'

/** For one file, these flags are the profile unixfs-v1-2025. */
export const MODERN: readonly string[] = ['--cid-version=1', '--chunker=size-1048576', '--max-file-links=1024']

/** Paths of seeded inputs, each made on first use. Sizes are as given: the workload applies the scale. */
export interface Inputs {
  /** Incompressible, with no block repeated. */
  file(mebibytes: number): string
  /** Files of 1 to 8 KiB, a hundred to a folder. */
  tree(files: number): string
  /** One folder of tiny files. */
  flat(files: number): string
  /** Real source code: the copy of npm that ships with Node 24. */
  sourceTree(): string
}

export function createInputs(home: string): Inputs {
  function once(name: string, make: (path: string) => void): string {
    const path = join(home, name)
    if (existsSync(path)) return path
    const draft = `${path}.draft`
    rmSync(draft, { recursive: true, force: true })
    mkdirSync(home, { recursive: true })
    make(draft)
    renameSync(draft, path)
    return path
  }
  return {
    file: (mebibytes) =>
      once(`file-${mebibytes}`, (path) => {
        for (let done = 0; done < mebibytes; done += 16) {
          appendFileSync(path, seededBytes(Math.round(Math.min(16, mebibytes - done) * 2 ** 20), done))
        }
      }),
    tree: (files) =>
      once(`tree-${files}`, (path) => {
        for (let index = 0; index < files; index++) {
          const folder = join(path, `d${Math.floor(index / 100)}`)
          if (index % 100 === 0) mkdirSync(folder, { recursive: true })
          writeFileSync(join(folder, `f${index % 100}`), seededBytes(1024 + ((index * 2654435761) % 7169), `f${index}`))
        }
      }),
    flat: (files) =>
      once(`flat-${files}`, (path) => {
        mkdirSync(path)
        for (let index = 0; index < files; index++)
          writeFileSync(join(path, `file-${index}.txt`), `tiny file ${index}\n`)
      }),
    sourceTree: () =>
      once('source', (path) => {
        const npm = join(dirname(realpathSync(peerNode())), '..', 'lib', 'node_modules', 'npm')
        cpSync(npm, path, { recursive: true, verbatimSymlinks: true })
      }),
  }
}
