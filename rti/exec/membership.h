/* Joining and leaving. Both happen in a prompt commit, so every CLP sees them at one epoch. */
#ifndef RTI_EXEC_MEMBERSHIP_H
#define RTI_EXEC_MEMBERSHIP_H

#include "rti/exec/state.h"

GPtrArray *arrivals_new(void);
void membership_begin(federation *self);

/* Takes over the taps that have waited for a federation of this name. */
void membership_take_taps(federation *self);

/* On success the applicant waits to be admitted. */
treaty_status membership_apply(executive *exec, caller from, const join_message *join);

/* A link that had not been admitted has closed. */
void membership_withdraw(executive *exec, caller gone);

bool membership_expects_members(const federation *self);
uint32_t membership_founders_missing(const federation *self);
bool membership_can_admit(const federation *self);
void membership_admit(federation *self);

/* `lost_because` is NULL if it resigned. */
void membership_depart(federation *self, federate *leaver, const event_message *cause,
                       const char *lost_because);

/* The commit in which federates departed has been released. */
void membership_released(federation *self);

/* Members and applicants, less observers. The federation keeps the strings. */
GPtrArray *membership_names(const federation *self);

/* Tells everyone who is still attached or waiting that the federation is over. */
void membership_end(federation *self, treaty_status status, const char *reason);
void membership_free(federation *self);

#endif
