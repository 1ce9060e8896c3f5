import { library } from '../../tsdown.base.mjs';

export default library({ main: 'src/main.ts' }, { format: 'esm', dts: false });
