import { createDevice } from 'lapilli';

await createDevice();
