// For the scripts that take the names of packages.
import { type Package, workspacePackages } from '../checks/packages.ts'

/** Ends the script with this message. */
export function refuse(message: string): never {
  console.error(message)
  process.exit(1)
}

/** The packages with these names, with or without the scope. No names means all. */
export function packagesNamed(names: readonly string[]): Package[] {
  const all = workspacePackages()
  if (names.length === 0) return all
  return names.map(
    (wanted) =>
      all.find(({ name, manifest }) => wanted === name || wanted === manifest.name) ??
      refuse(`there is no package ${wanted}; docs/api/README.md lists them`),
  )
}
