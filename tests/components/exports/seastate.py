"""A made-up SeaState input file, in the order of lines that OpenFAST 5 reads."""

_SECTIONS = {
    "": "Echo=False",
    "SITE": "WtrDens=1025 WtrDpth=150 MSL2SWL=0",
    "GRID": "X_HalfWidth=40 Y_HalfWidth=40 Z_Depth=30 NX=5 NY=5 NZ=6",
    "WAVES": "WaveMod=1 WaveStMod=0 WvCrntMod=0 WaveTMax=600 WaveDT=0.25 WaveHs=1.5 WaveTp=7 "
    'WavePkShp="DEFAULT" WvLowCOff=0 WvHiCOff=6 WaveDir=10 WaveDirMod=1 WaveDirSpread=4 WaveNDir=1 '
    'WaveDirRange=60 WaveSeed(1)=11 WaveSeed(2)=RANLUX WaveNDAmp=True WvKinFile="none"',
    "SECOND ORDER": "WvDiffQTF=False WvSumQTF=False WvLowCOffD=0 WvHiCOffD=1 WvLowCOffS=0.2 "
    "WvHiCOffS=3",
    "CONSTRAINED": "ConstWaveMod=0 CrestHmax=1 CrestTime=50 CrestXi=0 CrestYi=0",
    "CURRENT": "CurrMod=0 CurrSSV0=0 CurrSSDir=0 CurrNSRef=10 CurrNSV0=0 CurrNSDir=0 CurrDIV=0 "
    "CurrDIDir=0",
    "DIFFRACTION": "MCFD=0",
    "OUTPUT": 'SeaStSum=False OutSwtch=2 OutFmt="E12.4" OutSFmt="A12" NWaveElev=1 WaveElevxi=0 '
    "WaveElevyi=0 NWaveKin=0 WaveKinxi=0 WaveKinyi=0 WaveKinzi=0",
}


def template(ending="\n", **changes):
    lines = ["--- SeaState input, made up ---", "My WaveHs study"]
    for title, entries in _SECTIONS.items():
        lines += [f"------ {title} ------"] if title else []
        for name, value in (entry.split("=") for entry in entries.split()):
            lines.append(f"{changes.get(name, value):>12}   {name:<14} - see WaveMod and WaveTp  ")
    lines += ["------ CHANNELS ------", '"Wave1Elev"', "END"]
    return ending.join(lines).encode()
