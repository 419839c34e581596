//! Exported source compiles without a warning, whatever the ids, and holds what the plan does.

use std::path::PathBuf;

use crate::support::{Folder, Ran};
use crate::town::{OBLIGED, planned_town};

const FLEET: &str = "id,zone,capacity\n*/,a,1\n\"\"\"%s{}\\\",b,1\nbay,c,2\n";
const NAMES: &str = "*/ \"%s{}\\ bay#2 c";

fn compile_and_run(folder: &Folder, compiler: &mut std::process::Command) -> String {
    Ran::of(compiler).exited(0);
    Ran::of(&mut folder.program(folder.path("main"), "")).exited(0).out
}

/// The folder of this test's dependencies, and the runtime's newest library in it.
fn runtime_library() -> [PathBuf; 2] {
    let folder = std::env::current_exe().unwrap().parent().unwrap().to_owned();
    let files = folder.read_dir().unwrap().map(Result::unwrap).filter(|file| {
        let name = file.file_name().to_string_lossy().into_owned();
        name.starts_with("libmatchplan_runtime-") && name.ends_with(".rlib")
    });
    let newest = files.max_by_key(|file| file.metadata().unwrap().modified().unwrap());
    [folder, newest.unwrap().path()]
}

#[test]
fn c_holds_the_numbers_names_and_bytes() {
    let folder = planned_town(FLEET, OBLIGED);
    let plan = folder.bytes("in.plan");
    // Padding, as in an image of flash, is no part of the plan.
    folder
        .write("in.plan", [&plan[..], &[0xff; 9]].concat())
        .ok("export in.plan --format c -o plan.h");
    let program = r#"#include <stdio.h>
        #include "plan.h"
        int main(void) {
            const char *v[] = PLAN_NAMES_OF_VEHICLES, *p[] = PLAN_NAMES_OF_PLACES;
            printf("%s %s %s ", v[PLAN_VEHICLE_ID], v[PLAN_VEHICLE_S], v[PLAN_VEHICLE_BAY_2]);
            printf("%s %u %u ", p[PLAN_PLACE_C], PLAN_VEHICLES, PLAN_PLACES);
            for (unsigned i = 0; i < PLAN_SIZE; i++) { printf("%d ", PLAN_BYTES[i]); }
            return 0;
        }
        "#;
    folder.write("main.c", program);
    let mut cc = folder.program("cc", "-std=c99 -pedantic -Wall -Wextra -Werror main.c -o main");
    let bytes: String = plan.iter().map(|byte| format!("{byte} ")).collect();
    assert_eq!(compile_and_run(&folder, &mut cc), format!("{NAMES} 4 3 {bytes}"));
}

#[test]
fn rust_has_the_runtimes_types_and_memory_that_fits() {
    let folder = planned_town(FLEET, OBLIGED);
    folder.ok("export in.plan --format rust --strip -o plan.rs");
    let program = r#"mod plan;
        mod unused { include!("plan.rs"); }
        use matchplan_runtime::rolling::*;
        fn main() {
            let loaded = Plan::load(plan::BYTES).unwrap();
            assert!(loaded.names().unwrap().is_none());
            let mut dispatcher = Dispatcher::new(loaded, plan::Memory::new()).unwrap();
            let request = Request::new(plan::PLACE_C, plan::PLACE_A, Money::cents(900), Seconds(60));
            let request = request.except(&[plan::VEHICLE_S, plan::VEHICLE_BAY_1]);
            dispatcher.confirm_time(Time(1_700_000_000)).unwrap();
            let booking = dispatcher.request(Time(1_700_000_000), &request).unwrap().booking.unwrap();
            for vehicle in [plan::VEHICLE_ID, plan::VEHICLE_S, booking.vehicle] {
                print!("{} ", plan::NAMES_OF_VEHICLES[usize::from(vehicle.0)]);
            }
            print!("{}", plan::NAMES_OF_PLACES[usize::from(plan::PLACE_C.0)]);
        }"#;
    folder.write("main.rs", program);
    let [dependencies, runtime] = runtime_library();
    let mut rustc = folder.program("rustc", "--edition 2024 -D warnings main.rs -o main");
    rustc.arg(format!("-Ldependency={}", dependencies.display()));
    rustc.arg(format!("--extern=matchplan_runtime={}", runtime.display()));
    assert_eq!(compile_and_run(&folder, &mut rustc), NAMES);
}
