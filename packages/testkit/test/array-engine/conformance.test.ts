import { arrayEngine, describeConformance } from 'twinframe/testkit'

describeConformance(() => arrayEngine)
