export { driveProfile } from './drive.ts'
