//! The names that published logs give their columns, and what a name says of its cells.
//!
//! Each list has the best name first. Letter case, spaces and punctuation do not count.

pub(super) const TIME: &str = "tpep_pickup_datetime lpep_pickup_datetime pickup_datetime \
    trip_pickup_datetime trip_start_timestamp pickup_timestamp pickup_time pickup_at pickup \
    start_time start_datetime started_at request_time request_datetime requested_at timestamp \
    datetime time created_at start start_date date trip_start_time start_timestamp session_start \
    connection_time plugin_time checkout_time departure incident_datetime call_datetime call_time \
    received_dttm arrival_time admitted created";
/// Times that are surely of the request, and not of the pickup.
pub(super) const REQUEST: &str = "request_time request_datetime requested_at request_timestamp \
    requested_time time_of_request call_datetime call_time time_of_call received_dttm \
    incident_datetime booking_time booked_at order_time ordered_at";
pub(super) const SCHEDULED: &str = "scheduled_pickup_time scheduled_pickup_datetime \
    scheduled_pickup scheduled_pickup_at requested_pickup_time promised_pickup_time scheduled_time \
    scheduled_at scheduled_for scheduled_start scheduled_start_time booked_for";
/// Times that are surely of the job's start, where another column has the request.
pub(super) const PICKUP: &str = "actual_pickup_time tpep_pickup_datetime lpep_pickup_datetime \
    pickup_datetime trip_pickup_datetime trip_start_timestamp pickup_timestamp pickup_time \
    pickup_at picked_up_at begin_trip_time begintrip_timestamp trip_start_time start_time \
    start_datetime started_at started_on start_timestamp on_scene_dttm first_on_scene_datetime \
    on_scene_time";
pub(super) const DISTANCE: &str = "trip_km distance_km trip_distance_km trip_miles distance_miles \
    distance_mi trip_distance_miles distance_m distance_meters distance_metres trip_distance_m \
    trip_distance_meters covered_distance_m km miles trip_distance distance distance_travelled";
pub(super) const NEEDS: &str = "needs";
pub(super) const PRIORITY: &str = "priority call_priority final_priority";
pub(super) const STATUS: &str = "trip_status ride_status booking_status order_status \
    request_status session_status job_status status outcome trip_state ride_state order_state";
/// Columns that say yes or no.
pub(super) const CANCELLED: &str = "cancelled canceled is_cancelled is_canceled";
pub(super) const CURRENCY: &str = "fare_currency price_currency currency currency_code";
/// What the names of a date's three columns may start with.
pub(super) const DATE_PARTS: [&str; 5] = ["pickup", "start", "trip", "call", ""];
/// A log that `run --record` wrote has all of these.
pub(super) const RECORD: [&str; 4] = ["request_time", "outcome", "vehicle", "key"];
pub(super) const OUTCOME: &str = "outcome";
pub(super) const DATE: &str = "pickup_date start_date trip_date checkout_date call_date date day";
pub(super) const END: &str = "tpep_dropoff_datetime lpep_dropoff_datetime dropoff_datetime \
    trip_dropoff_datetime trip_end_timestamp dropoff_timestamp dropoff_time dropoff_at dropoff \
    end_time end_datetime ended_at stop_time end end_date trip_end_time trip_stop_time \
    end_timestamp stop_timestamp stop_datetime session_end disconnect_time plugout_time return_time return \
    incident_close_datetime available_dttm completed_at completed_on drop_timestamp discharged ended";
pub(super) const END_DATE: &str = "dropoff_date end_date stop_date return_date";
pub(super) const DURATION: &str = "trip_seconds duration_seconds duration_s duration_sec \
    trip_time_in_secs trip_time trip_duration duration seconds trip_minutes duration_minutes \
    duration_mins duration_min duration_ms duration_secs trip_duration_seconds \
    trip_duration_minutes duration_hours duration_hrs duration_h duration_days duration_hh_mm_ss \
    duration_hh_mm duration_mm_ss total_duration_ms total_duration_hh_mm_ss total_duration";
pub(super) const VALUE: &str = "fare_amount fare base_passenger_fare fare_amt value price revenue \
    amount total_amount trip_total total fee";
/// Not an incident's number, which every ambulance that was sent to it shares.
pub(super) const TRIP_ID: &str = "trip_id ride_id session_id rental_id booking_id order_id \
    request_id job_id transaction_id unique_key id";

/// The names of a place's three columns.
pub(super) struct PlaceNames {
    pub(super) lat: &'static str,
    pub(super) lon: &'static str,
    pub(super) zone: &'static str,
    /// What the names of their options start with.
    pub(super) option: &'static str,
}

pub(super) const ORIGIN: PlaceNames = PlaceNames {
    lat: "pickup_latitude pickup_centroid_latitude pickup_lat start_lat start_latitude \
        start_station_latitude start_station_lat origin_lat origin_latitude from_lat from_latitude \
        latitude lat location_latitude location_lat geometry_lat",
    lon: "pickup_longitude pickup_centroid_longitude pickup_lon pickup_lng pickup_long start_lon \
        start_lng start_long start_longitude start_station_longitude start_station_lon \
        start_station_lng origin_lon origin_lng origin_long origin_longitude from_lon from_lng \
        from_long from_longitude longitude lon lng long location_longitude location_lon \
        location_lng geometry_lon",
    zone: "PULocationID pickup_location_id pickup_community_area pickup_zone start_zone \
        start_station_id zone_id zone location_id area origin_zone from_zone from_station_id \
        start_station_number start_station_code departure_station_id start_station origin",
    option: "",
};

pub(super) const DESTINATION: PlaceNames = PlaceNames {
    lat: "dropoff_latitude dropoff_centroid_latitude dropoff_lat end_lat end_latitude \
        end_station_latitude end_station_lat destination_lat destination_latitude dest_lat to_lat \
        to_latitude",
    lon: "dropoff_longitude dropoff_centroid_longitude dropoff_lon dropoff_lng dropoff_long \
        end_lon end_lng end_long end_longitude end_station_longitude end_station_lon \
        end_station_lng destination_lon destination_lng destination_long destination_longitude \
        dest_lon dest_lng dest_long to_lon to_lng to_long to_longitude",
    zone: "DOLocationID dropoff_location_id dropoff_community_area dropoff_zone end_zone \
        end_station_id destination_zone to_zone to_station_id end_station_number end_station_code \
        return_station_id end_station destination",
    option: "to-",
};

/// Whether a duration such as `2:30` starts with hours, if its column's name says.
pub(super) fn hours_first(name: &str) -> Option<bool> {
    let letters = name.to_lowercase().replace(|c: char| !c.is_alphabetic(), "");
    [("hmm", true), ("mss", false)].iter().find(|(form, _)| letters.contains(form)).map(|it| it.1)
}

/// Whether a name such as `delivery_status` or `Call Final Disposition` is that of a trip's status.
/// A payment that failed is still a trip.
pub(super) fn says_status(name: &str) -> bool {
    let name = name.trim_end().to_lowercase();
    (name.ends_with("status") || name.ends_with("disposition")) && !name.contains("pay")
}

/// Whether a name such as `start_time_utc`, `UTCStart` or `Start (GMT)` says that times are in UTC.
pub(super) fn says_utc(name: &str) -> bool {
    // `UTC+2` is not UTC.
    let has_offset = name.contains(['+', '-']) && name.contains(|c: char| c.is_ascii_digit());
    let is_utc = |word: &str| {
        let lower = word.to_lowercase();
        lower.starts_with("utc")
            || lower.ends_with("utc")
            || lower == "gmt"
            || word.ends_with("GMT")
    };
    !has_offset && name.split(|c: char| !c.is_alphabetic()).any(is_utc)
}
