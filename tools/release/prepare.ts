import { assembleRootPackage } from './root-package.ts'

assembleRootPackage()
