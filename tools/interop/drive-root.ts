import { createNode } from '@hashloom/node'
import type { Cli } from '../testing/cli.ts'

/** The root of a drive as another process finds it on disk, so with nothing but what has been committed. */
export async function driveRoot({ directory }: Cli, name: string): Promise<string> {
  const node = await createNode({ directory })
  try {
    const { address } = (await node.databases.list()).find((each) => each.name === name)!
    return String(await (await node.drive(address)).root())
  } finally {
    await node.close()
  }
}
