"""One reader for each diffraction program, each giving a `TransferFile`."""
