import { describeConformance } from 'twinframe/testkit'
import { connect } from './server/connection'

describeConformance(() => connect(), { ordered: false })
