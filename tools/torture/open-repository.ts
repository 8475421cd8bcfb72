// Opens the repository through the library, and prints how that went.
import { openDiskRepository } from '@hashloom/store-disk'

try {
  await (await openDiskRepository(process.env.HASHLOOM_PATH!)).close()
  console.log('opened')
} catch (error) {
  console.log((error as { code?: string }).code)
}
