name: Installers

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        # The Linux build runs on systems at least as new as the one that made it.
        # A macOS build is for its builder's processor, and macos-latest is Apple silicon.
        os: [ubuntu-22.04, windows-latest, macos-latest, macos-15-intel]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    env:
      SIGN_WINDOWS: ${{ secrets.WINDOWS_PFX != '' }}
      SIGN_MACOS: ${{ secrets.MACOS_P12 != '' }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"

      - name: Install Linux tools
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update -qq
          sudo apt-get install -qq -y nsis xvfb libdbus-1-3 libegl1 libgl1 libxcb-cursor0 libxcb-icccm4 \
            libxcb-keysyms1 libxcb-shape0 libxkbcommon-x11-0
      - name: Install NSIS
        if: runner.os == 'Windows'
        run: choco install nsis --no-progress -y

      - name: Test
        env:
          # The newest PySide6 needs a newer macOS than the runners have.
          PIP_CONSTRAINT: ${{ runner.os == 'macOS' && 'packaging/constraints.txt' || '' }}
        run: python packaging/bootstrap.py test -q

      - name: Load the Windows certificate
        if: runner.os == 'Windows' && env.SIGN_WINDOWS == 'true'
        shell: pwsh
        env:
          PFX: ${{ secrets.WINDOWS_PFX }}
          PASSWORD: ${{ secrets.WINDOWS_PFX_PASSWORD }}
        run: |
          $file = Join-Path $env:RUNNER_TEMP certificate.pfx
          [IO.File]::WriteAllBytes($file, [Convert]::FromBase64String($env:PFX))
          $password = ConvertTo-SecureString $env:PASSWORD -AsPlainText -Force
          $certificate = Import-PfxCertificate -FilePath $file -Password $password -CertStoreLocation Cert:\CurrentUser\My
          "WINDOWS_CERTIFICATE=$($certificate.Thumbprint)" >> $env:GITHUB_ENV
          (Get-Item "${env:ProgramFiles(x86)}\Windows Kits\10\bin\*\x64\signtool.exe")[-1].DirectoryName >> $env:GITHUB_PATH
      - name: Load the macOS certificate
        if: runner.os == 'macOS' && env.SIGN_MACOS == 'true'
        env:
          P12: ${{ secrets.MACOS_P12 }}
          PASSWORD: ${{ secrets.MACOS_P12_PASSWORD }}
          APPLE_ID: ${{ secrets.APPLE_ID }}
          APPLE_PASSWORD: ${{ secrets.APPLE_APP_PASSWORD }}
          APPLE_TEAM: ${{ secrets.APPLE_TEAM_ID }}
        run: |
          echo "$P12" | base64 --decode > "$RUNNER_TEMP/certificate.p12"
          security create-keychain -p "$PASSWORD" build.keychain
          security default-keychain -s build.keychain
          security unlock-keychain -p "$PASSWORD" build.keychain
          security set-keychain-settings build.keychain
          security import "$RUNNER_TEMP/certificate.p12" -k build.keychain -P "$PASSWORD" -T /usr/bin/codesign
          security set-key-partition-list -S apple-tool:,apple: -s -k "$PASSWORD" build.keychain
          xcrun notarytool store-credentials notary --apple-id "$APPLE_ID" --password "$APPLE_PASSWORD" --team-id "$APPLE_TEAM"
          echo "MACOS_IDENTITY=Developer ID Application" >> "$GITHUB_ENV"
          echo "MACOS_NOTARY_PROFILE=notary" >> "$GITHUB_ENV"

      - name: Build
        env:
          WINDOWS_TIMESTAMP_URL: ${{ secrets.WINDOWS_TIMESTAMP_URL }}
        run: python packaging/bootstrap.py build

      - name: Install and self-test on Linux
        if: runner.os == 'Linux'
        run: |
          sudo apt-get install -y ./dist/*.deb
          xvfb-run -a -s "-screen 0 1366x768x24" powerdiv-gui --self-test
      - name: Install, self-test and uninstall on Windows
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          Start-Process (Get-Item dist\*.exe).FullName -ArgumentList /S -Wait
          $folder = Join-Path $env:LOCALAPPDATA Programs\PowerDiv
          $test = Start-Process "$folder\powerdiv-gui.exe" -ArgumentList --self-test -Wait -PassThru -RedirectStandardOutput self-test.txt
          Get-Content self-test.txt
          Start-Process "$folder\uninstall.exe" -ArgumentList /S -Wait
          exit $test.ExitCode
      - name: Mount and self-test on macOS
        if: runner.os == 'macOS'
        run: |
          hdiutil attach dist/*.dmg -mountpoint "$RUNNER_TEMP/image"
          "$RUNNER_TEMP/image/PowerDiv.app/Contents/MacOS/powerdiv-gui" --self-test

      - uses: actions/upload-artifact@v4
        with:
          name: PowerDiv-${{ runner.os }}-${{ runner.arch }}
          path: dist/*
