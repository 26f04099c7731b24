import 'lapilli/worker';
